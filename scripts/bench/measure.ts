import { spawnSync } from 'node:child_process';
import { STOPWATCH } from './programs.ts';

export interface Contender {
  name: string;
  argv: string[];
  env: Record<string, string>;
  /** Runs before each measurement, off the clock. */
  reset?: () => void;
}

export interface Figures {
  name: string;
  milliseconds: number;
  megabytes: number;
}

const LAUNCHES_PER_TURN = 5;

/** The contenders take turns, so that a busy machine slows all alike. Gives medians. */
export function race(contenders: readonly Contender[], rounds: number, launches = LAUNCHES_PER_TURN): Figures[] {
  const samples = contenders.map((): number[][] => []);
  for (let round = 0; round < rounds; round++) {
    contenders.forEach((contender, index) => void samples[index]?.push(...time(contender, launches)));
  }
  return contenders.map(({ name }, index) => {
    const median = (column: number): number => {
      const sorted = (samples[index] ?? []).map((sample) => sample[column] ?? 0).sort((one, other) => one - other);
      return sorted[sorted.length >> 1] ?? 0;
    };
    return { name, milliseconds: median(0), megabytes: median(1) / 1024 };
  });
}

/** A Markdown table, with each time as a ratio to that of the row at `reference`. */
export function printTable(title: string, rows: readonly Figures[], reference = 0): void {
  console.log(`\n| ${title} | ms | Ratio | Peak MB |\n| --- | ---: | ---: | ---: |`);
  for (const { name, milliseconds, megabytes } of rows) {
    const ratio = milliseconds / (rows[reference]?.milliseconds ?? 1);
    console.log(`| ${name} | ${milliseconds.toFixed(2)} | ${ratio.toFixed(2)} | ${megabytes.toFixed(1)} |`);
  }
}

function time({ name, argv, env, reset }: Contender, launches: number): number[][] {
  reset?.();
  const { status, stdout, stderr } = spawnSync(STOPWATCH, [String(launches), ...argv], {
    env,
    cwd: env.HOME,
    encoding: 'utf8',
  });
  if (status !== 0 || stderr.includes('envshim:')) throw new Error(`${name} failed: ${stderr}`);
  return stdout
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number));
}
