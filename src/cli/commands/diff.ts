import { findDifferences } from '../../dotfiles/diff/differences.ts';
import { manifestFor } from '../../dotfiles/manifest-choice.ts';
import { readManifest } from '../../manifest/manifest.ts';
import { readHistory } from '../../plan/history.ts';
import { Ledger } from '../../plan/ledger.ts';
import type { Options } from '../catalogue.ts';
import { describeDifference } from '../difference.ts';
import { givenPath } from '../operands.ts';
import { say, sayJson } from '../output.ts';

export default async function diff(options: Options): Promise<number> {
  const history = readHistory();
  const chosen = options.operands.flatMap((operand) => givenPath(operand) || []);
  const manifest = readManifest(givenPath(options.manifest) ?? manifestFor(chosen, history), { mustExist: true });
  const differences = await findDifferences(manifest, new Ledger(history), chosen);
  const ok = differences.length === 0;
  if (options.json) sayJson({ ok, differences });
  else for (const difference of differences) say(describeDifference(difference));
  return ok ? 0 : 1;
}
