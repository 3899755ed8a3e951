import { passedOver } from '../../dotfiles/manifest-choice.ts';
import { type StageReport, syncInStages } from '../../dotfiles/sync-stages.ts';
import { commandFor } from '../../manifest/command.ts';
import { shown } from '../../user/places.ts';
import { WrongUsage } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { decisionsOf, describeChange, isUnlisted, reportOutcome, sayIfDryRun, withoutKept } from '../changing.ts';
import { givenPath } from '../operands.ts';
import { complain, say } from '../output.ts';
import { syncFrom } from '../sync-from.ts';

export default async function sync(options: Options): Promise<number> {
  const { operands, clean, from, into, manifest } = options;
  if (clean && operands.length > 0) throw new WrongUsage('--clean is for the whole manifest', 'name no group');
  if (from === undefined) {
    if (into !== undefined) throw new WrongUsage('--into says where --from clones to', 'add --from URL');
    return syncWith(options);
  }
  if (clean || manifest !== undefined)
    throw new WrongUsage(`--from does not go with ${clean ? '--clean' : '--manifest'}`, 'for a folder, use --into');
  return syncFrom(from, options, (cloned) => syncWith({ ...options, manifest: cloned }));
}

async function syncWith(options: Options): Promise<number> {
  const { operands: groups, prune = false, clean = false } = options;
  let isComplete = true;
  await syncInStages({
    ...decisionsOf(options),
    manifest: givenPath(options.manifest),
    groups,
    prune,
    clean,
    skipsThrough: options.from !== undefined && options.dryRun && !options.yes,
    hookOutput: options.json ? 'stderr' : 'stdout',
    report(stage) {
      if (!options.json) describeStage(stage);
      else if (stage.isLast) reportOutcome(stage.total, options);
      for (const message of stage.shortfalls) complain(message);
      isComplete &&= stage.shortfalls.length === 0;
    },
  });
  if (options.manifest === undefined)
    for (const manifest of passedOver())
      complain(`${shown(manifest)} was not read (run "${commandFor(manifest, 'sync')}")`);
  return isComplete ? 0 : 1;
}

function describeStage({ latest, total, isLast }: StageReport): void {
  const lines = withoutKept(latest.changes).filter(isUnlisted).map(describeChange);
  if (lines.length > 0) say(lines.join('\n'));
  if (!isLast) return;
  const kept = total.changes.filter(({ action }) => action === 'keep').length;
  if (kept === total.changes.length) say('There is nothing to do.');
  if (kept > 0) say(kept === 1 ? '1 link is already in place.' : `${kept} links are already in place.`);
  sayIfDryRun(total);
}
