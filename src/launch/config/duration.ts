const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

export const DURATION_HINT = 'write a duration such as 500ms, 2s, 5m, 1h or 7d';

/** Milliseconds, or undefined for anything but a positive number with a unit. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit = ''] = /^(\d{1,9}(?:\.\d+)?)(ms|s|m|h|d)$/.exec(text) ?? [];
  return Number(amount) * (UNIT_MS[unit] ?? 0) || undefined;
}

export function formatDuration(milliseconds: number): string {
  const unit = ['d', 'h', 'm', 's'].find((name) => milliseconds % (UNIT_MS[name] ?? 1) === 0) ?? 'ms';
  return `${milliseconds / (UNIT_MS[unit] ?? 1)}${unit}`;
}
