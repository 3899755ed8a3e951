import { constants } from 'node:os';
import { attempt } from './files.ts';

export function signalName(signal: number): NodeJS.Signals {
  return Object.entries(constants.signals).find(([, number]) => number === signal)?.[0] as NodeJS.Signals;
}

export function endBySignal(signal: number): never {
  // To add a listener and remove it puts back the default action, also of a signal that Node ignores.
  attempt(() => process.on(signalName(signal), () => {}).removeAllListeners(signalName(signal)));
  process.kill(process.pid, signal);
  process.exit(128 + signal);
}
