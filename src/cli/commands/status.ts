import { manifestInUse } from '../../dotfiles/manifest-choice.ts';
import { findLeftovers, survey } from '../../dotfiles/survey.ts';
import { surveyReach } from '../../install/setup/reach.ts';
import { type Manifest, readManifest } from '../../manifest/manifest.ts';
import { readHistory } from '../../plan/history.ts';
import { describeError } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { givenPath } from '../operands.ts';
import { colours, row, say, sayJson } from '../output.ts';
import { describeAll, describeLeftover, describeNotSynced, describeReach } from '../reports/status.ts';

export default async function status(options: Options): Promise<number> {
  const { manifest, errors } = chosenManifest(givenPath(options.manifest));
  const history = readHistory();
  const { shims, links, notSynced, unreadable: others } = await survey(manifest, history);
  const unreadable = [...new Set([...errors, ...others])];
  const leftovers = findLeftovers(history);
  const ok = unreadable.length === 0 && [...shims, ...links].every(({ state }) => state === 'ok');
  const reach = surveyReach(shims, '/etc');

  if (options.json) {
    sayJson({ ok, shims, links, leftovers, notSynced, unreadable, reach });
  } else {
    const lines = [
      ...describeAll(shims, links),
      ...unreadable.map((error) => row(colours.red('fail'), 6, error)),
      ...leftovers.map(describeLeftover),
      ...notSynced.map(describeNotSynced),
    ];
    if (lines.length > 0) say(lines.join('\n'), '');
    const isNew = lines.length === 0 && !reach.some(({ through }) => through);
    say(...(isNew ? ['Nothing is set up yet. To begin, run: envshim setup'] : reach.map(describeReach)));
  }
  return ok ? 0 : 1;
}

/** A fault in one that was only found is a finding among others. */
function chosenManifest(named: string | undefined): { manifest: Manifest; errors: string[] } {
  const manifest = readManifest(named);
  try {
    return { manifest: manifest.file.file.stored ? manifest : readManifest(manifestInUse()), errors: [] };
  } catch (error) {
    return { manifest, errors: [describeError(error)] };
  }
}
