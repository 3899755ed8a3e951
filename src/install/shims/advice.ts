import { entryAt } from '../../user/paths.ts';
import { places } from '../../user/places.ts';
import { NODE_LAUNCHER_REMEDY, nodeLauncherInterpreter } from './launcher-copies.ts';
import { type Advice, adviseOnNewShim } from './login-advice.ts';

export function adviceAfterAdding(shims: readonly string[]): Advice[] {
  const advice = shims.flatMap(adviseOnNewShim);
  if (nodeLauncherInterpreter()) {
    advice.push({
      problem: 'with the Node launcher, a shim depends on this Node',
      remedy: NODE_LAUNCHER_REMEDY,
    });
  }
  if (![places().script, places().envFile, places().localFile].some(entryAt))
    advice.push({ problem: 'there is no script yet', remedy: 'run: envshim init' });
  return advice;
}
