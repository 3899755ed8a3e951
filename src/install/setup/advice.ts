import { sudoOrDoas } from '../../machine/programs.ts';
import { NODE_LAUNCHER_REMEDY, nodeLauncherInterpreter } from '../shims/launcher-copies.ts';
import type { PartResult } from './part.ts';

export function adviceAfterSetup(results: readonly PartResult[]): PartResult['advice'] {
  const advice = results.flatMap((result) => result.advice);
  if (nodeLauncherInterpreter())
    advice.push({ problem: 'with the Node launcher, all this depends on this Node', remedy: NODE_LAUNCHER_REMEDY });
  const caller = callerOfSudo();
  if (caller && results.some(({ part }) => part === 'shell'))
    advice.push({
      problem: `this was root's setup, which reaches no shell of ${caller}`,
      remedy: `run it without ${sudoOrDoas()}; it asks when it needs root`,
    });
  return advice;
}

export function callerOfSudo(): string | undefined {
  const caller = process.getuid?.() === 0 ? (process.env.SUDO_USER ?? process.env.DOAS_USER) : undefined;
  return caller === 'root' ? undefined : caller;
}
