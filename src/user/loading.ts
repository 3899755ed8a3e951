import { toBytes } from '../hosts/node/bytes.ts';
import { endBySignal } from '../hosts/node/signals.ts';
import { ownEnvironment, system } from '../hosts/node/system.ts';
import type { Environment } from '../launch/base/environment.ts';
import { type Loaded, load } from '../launch/load.ts';
import type { LoadMode } from '../launch/session/once.ts';
import { createRecordingContext, type RecordingContext } from './recording.ts';

export function contextFor(target = '', inherited: Environment = ownEnvironment()): RecordingContext {
  return createRecordingContext(system, inherited, target);
}

export interface FreshLoadOptions {
  /** Paths of files to try in place of the user's own. */
  drafts?: { script?: string; envFile?: string; localFile?: string };
  mode?: LoadMode;
}

/** Runs the script, whatever `once` and `cache` say. */
export async function loadAfresh(context: RecordingContext, { drafts, mode }: FreshLoadOptions = {}): Promise<Loaded> {
  const [script, envFile, localFile] = [drafts?.script, drafts?.envFile, drafts?.localFile].map(
    (path) => path && toBytes(path),
  );
  const loaded = await load(context, { reuse: 'never', mode, drafts: { script, envFile, localFile } });
  if (loaded.fromScript?.interruptedBy !== undefined) endBySignal(loaded.fromScript.interruptedBy);
  return loaded;
}

/** As `loadAfresh`, with steps whose times leave out what only Node has to load. */
export async function loadTimed(context: RecordingContext, options?: FreshLoadOptions): Promise<Loaded> {
  await import('../hosts/node/child.ts');
  context.trace('');
  context.steps.pop();
  return loadAfresh(context, options);
}

export function hasFailed({ warnings }: RecordingContext): boolean {
  return warnings.some(({ fatal }) => fatal);
}
