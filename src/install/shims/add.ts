import { join } from 'node:path';
import { targetOf } from '../../machine/programs.ts';
import { type ManifestEdit, spellDirectory } from '../../manifest/edit.ts';
import type { Manifest } from '../../manifest/manifest.ts';
import { madeLinks, type Run } from '../../plan/history.ts';
import type { Plan } from '../../plan/plan.ts';
import { realPlace } from '../../user/paths.ts';
import { Refusal } from '../../user/refusal.ts';
import { planManifestEdit } from './listing.ts';
import { defaultShimPlace } from './place.ts';
import { checkName, planShim } from './shim.ts';
import { placeOfListed } from './survey.ts';

/** Plans a shim for each name, and its entry in the manifest. Returns the shims that there will be. */
export async function planAdd(
  plan: Plan,
  { names, directory }: { names: readonly string[]; directory: string | undefined },
  manifest: Manifest,
  history: readonly Run[],
): Promise<{ shims: string[]; edit: ManifestEdit }> {
  const shims: string[] = [];
  const edit: ManifestEdit = { added: [], removed: [] };
  for (const name of new Set(names)) {
    checkName(name);
    const listed = manifest.shims
      .filter((shim) => shim.applies && shim.name === name)
      .map((shim) => placeOfListed(shim, history));
    const path = directory ? join(directory, name) : (listed[0] ?? defaultShimPlace(name, madeLinks(history)));
    if (!targetOf(name, path))
      throw new Refusal(`no program named ${name} is on PATH`, 'install it first, or check the spelling');
    if (!(await planShim(plan, path))) continue;

    shims.push(path);
    // A bare name lets each machine choose its own folder.
    if (!listed.map(realPlace).includes(realPlace(path)))
      edit.added.push(directory ? { name, dir: spellDirectory(directory) } : name);
  }
  planManifestEdit(plan, manifest.file, edit);
  return { shims, edit };
}
