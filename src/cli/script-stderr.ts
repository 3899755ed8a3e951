import type { Review } from '../diagnose/review/review.ts';

/** Where errors were found in what the script wrote, those are reported in its place. */
export function passOnStderr({ errors, stderr }: Review): void {
  if (errors.length === 0) process.stderr.write(stderr);
}
