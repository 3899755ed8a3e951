import { type Facts, ok, type Result } from './check.ts';
import { checkProfiles } from './value-checks.ts';

export function checkReach({ reach }: Facts): Result[] {
  return reach.map(({ through, message, remedy }) => ({
    status: through ? 'ok' : 'warn',
    message,
    ...(remedy && { remedy }),
  }));
}

/** The hook runs after the system's profiles, and mends the PATH that they reset. */
export function checkProfilesAgainstHook(facts: Facts): Result[] {
  const results = checkProfiles(facts);
  if (!facts.reach.some(({ through }) => through === 'hook')) return results;
  const lasting = results.filter(({ message }) => !(message.startsWith(facts.etc) && / sets \w*PATH /.test(message)));
  return lasting.length > 0 ? lasting : ok('the hook has the last word on PATH');
}
