import { endBySignal } from '../hosts/node/signals.ts';
import { newReloadMark, saveReloadMark } from '../launch/config/reload-mark.ts';
import { load, reasonNotToLoad } from '../launch/load.ts';
import { keptLastValues } from '../launch/script/silent-commands.ts';
import { blankedNames } from '../launch/session/last-good.ts';
import { contextFor } from '../user/loading.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { type ChangeReach, passOnChange } from './after-saving.ts';

export interface Reload {
  /** Undefined if the files did not load, and so nothing was passed on. */
  reach?: ChangeReach;
  warnings: string[];
}

/** The mark is saved only after a load that went well, because it ends what `once` and `cache` hold. */
export async function reloadFiles(): Promise<Reload> {
  const context = contextFor();
  const reason = reasonNotToLoad(context);
  if (reason) throw new Refusal(`nothing is reloaded, because ${reason}`, 'run it from an ordinary shell');
  const reloadMark = newReloadMark(context);
  const loaded = await load(context, { reuse: 'renew', mode: 'once', drafts: { reloadMark } });
  if (loaded.fromScript?.interruptedBy !== undefined) endBySignal(loaded.fromScript.interruptedBy);
  const messages = (): string[] => context.warnings.map(({ message }) => message);
  if (loaded.hasFailed) return { warnings: messages() };

  const blanked = blankedNames(context, loaded, loaded.environment);
  if (blanked.length > 0) context.warn(keptLastValues(loaded.configuration, blanked));
  const obstacle = saveReloadMark(context, reloadMark);
  if (obstacle)
    throw new Refusal(`${shown(places().state)}: cannot note the reload: ${obstacle}`, 'make that folder writable');
  const { reach, problems } = await passOnChange(false, loaded.environment);
  return { reach, warnings: [...new Set([...messages(), ...problems])] };
}
