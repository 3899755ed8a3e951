import type { Environment } from '../launch/base/environment.ts';
import { type Loaded, load } from '../launch/load.ts';
import { toBytes } from '../node/bytes.ts';
import { endBySignal } from '../node/signals.ts';
import { ownEnvironment, system } from '../node/system.ts';
import { createRecordingContext, type RecordingContext } from '../user/recording.ts';
import { complain } from './output.ts';

export function contextFor(target = '', inherited: Environment = ownEnvironment()): RecordingContext {
  return createRecordingContext(system, inherited, target);
}

/** Runs the script, whatever `once` and `cache` say. */
export async function loadAfresh(context: RecordingContext, draft?: string): Promise<Loaded> {
  const loaded = await load(context, { reuse: 'never', ...(draft && { scriptPath: toBytes(draft) }) });
  if (loaded.interruptedBy !== undefined) endBySignal(loaded.interruptedBy);
  return loaded;
}

/** As `loadAfresh`, with steps whose times leave out what only Node has to load. */
export async function loadTimed(context: RecordingContext): Promise<Loaded> {
  await import('../node/child.ts');
  context.trace('');
  context.steps.pop();
  return loadAfresh(context);
}

export function hasFailed({ warnings }: RecordingContext): boolean {
  return warnings.some(({ fatal }) => fatal);
}

export function passOnWarnings({ warnings }: RecordingContext): void {
  for (const { message } of warnings) complain(message);
}
