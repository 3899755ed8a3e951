import type { Progress } from '../plan/plan.ts';
import type { Options } from './catalogue.ts';

const MANY_STEPS = 200;
const LONG_MS = 1000;
const ERASE_LINE = '\r\x1b[K';

/** One line on the terminal that counts the steps of a long run, and is gone when the run ends. */
export function progressLine({ json }: Pick<Options, 'json'>): Progress | undefined {
  if (json || !process.stderr.isTTY || process.env.TERM === 'dumb') return undefined;
  let start: number | undefined;
  let shownPercent: number | undefined;
  return {
    advance(done, total) {
      start ??= performance.now();
      const percent = Math.floor((100 * done) / total);
      if (percent === shownPercent || (total < MANY_STEPS && performance.now() - start < LONG_MS)) return;
      shownPercent = percent;
      process.stderr.write(`${ERASE_LINE}${done} of ${total} steps (${percent}%)`);
    },
    end() {
      if (shownPercent !== undefined) process.stderr.write(ERASE_LINE);
    },
  };
}
