import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { program } from './machine.ts';

export const KEYS = { enter: '\r', down: '\x1b[B', interrupt: '\x03', endOfInput: '\x04', tab: '\t' };

/** Waits for a condition. The limit only keeps a failing test from hanging. */
export async function until(condition, describe = () => String(condition)) {
  for (const deadline = Date.now() + 60_000; !condition(); await sleep(10)) {
    if (Date.now() > deadline) assert.fail(`gave up waiting for ${describe()}`);
  }
}

export function isAlive(pid) {
  try {
    return !/\) [ZX]/.test(readFileSync(`/proc/${Number(pid)}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** A shell command on a real pseudo-terminal of 80 columns. */
export class Terminal {
  screen = '';
  #seen = 0;

  constructor(box, command, env = {}, options = {}) {
    const argv = [program('script'), '-qec', `stty cols 80 rows 24; ${command}`, '/dev/null'];
    this.child = box.start(argv, { env: { TERM: 'xterm', SHELL: program('bash'), ...env }, ...options });
    this.child.stdout.on('data', (piece) => {
      this.screen += piece;
    });
    this.status = once(this.child, 'close').then(([status]) => status);
  }

  /** Waits for new output that matches, and then types. */
  async answer(pattern, keys = '') {
    await until(
      () => pattern.test(this.screen.slice(this.#seen)),
      () => `${pattern} on:\n${this.screen}`,
    );
    this.#seen = this.screen.length;
    if (keys) this.child.stdin.write(keys);
  }
}
