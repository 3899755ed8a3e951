import type { Facts, Result } from './check.ts';

export function checkReach({ reach }: Facts): Result[] {
  return reach.map(({ through, message, remedy }) => ({
    status: through && !remedy ? 'ok' : 'warn',
    message,
    ...(remedy && { remedy }),
  }));
}
