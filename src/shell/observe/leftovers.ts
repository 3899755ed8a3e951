// A trial leaves no process, also when the command is interrupted.

import { constants } from 'node:os';
import { attempt } from '../../hosts/node/files.ts';
import { endBySignal } from '../../hosts/node/signals.ts';
import { type Process, startingEnvironment, youngerProcesses } from '../../machine/processes.ts';
import { TRIAL, type Trial, type Variables } from './trial.ts';

const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** An agent gets TERM first, to take its socket away. */
const ROUNDS = ['SIGTERM', 'SIGTERM', 'SIGKILL', 'SIGKILL', 'SIGKILL'] as const;
const PAUSE_MS = 15;

const cleanUps: (() => void)[] = [];

/** Returns the function that takes the clean-up back. */
export function whenInterrupted(cleanUp: () => void): () => void {
  if (cleanUps.push(cleanUp) === 1) for (const signal of INTERRUPTS) process.on(signal, cleanUpAndEnd);
  return () => {
    cleanUps.splice(cleanUps.indexOf(cleanUp), 1);
    if (cleanUps.length === 0) for (const signal of INTERRUPTS) process.off(signal, cleanUpAndEnd);
  };
}

function cleanUpAndEnd(signal: NodeJS.Signals): void {
  for (const cleanUp of cleanUps.toReversed()) cleanUp();
  endBySignal(constants.signals[signal]);
}

/** Those in the shell's session, those with the trial's mark, and an ssh-agent, which leaves the one and hides the other. */
export function endLeftovers({ folder }: Trial, shell: number | undefined, seen: readonly Variables[]): void {
  const isOfTrial = (each: Process): boolean => {
    const environment = startingEnvironment(each);
    if (each.session === shell) return true;
    if (typeof environment !== 'string') return environment.get(TRIAL) === folder;
    return each.name === 'ssh-agent' && seen.some(({ SSH_AGENT_PID }) => SSH_AGENT_PID === String(each.pid));
  };
  for (const signal of ROUNDS) {
    const left = youngerProcesses().filter(isOfTrial);
    if (left.length === 0) return;
    for (const { pid } of left) attempt(() => process.kill(pid, signal));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
  }
}
