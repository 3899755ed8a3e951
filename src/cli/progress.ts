import type { Progress } from '../plan/plan.ts';
import type { Options } from './catalogue.ts';

const MANY_STEPS = 200;
const LONG_MS = 1000;
const ERASE_LINE = '\r\x1b[K';

/** One line on the terminal that counts the steps of a long run, and is gone when the run ends. */
export function progressLine({ json }: Pick<Options, 'json'>): Progress | undefined {
  if (!canShow(json)) return undefined;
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

/** One line on the terminal that counts the trials, and is gone when `end` is called. */
export function trialCounter({ json }: Pick<Options, 'json'>): { next(): void; end(): void } {
  let trials = 0;
  const show = (text: string): void => void (canShow(json) && process.stderr.write(ERASE_LINE + text));
  return { next: () => show(`Trying your shell, round ${++trials}...`), end: () => show('') };
}

function canShow(json: boolean | undefined): boolean {
  return !json && process.stderr.isTTY && process.env.TERM !== 'dumb';
}
