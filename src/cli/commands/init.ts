import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { LAYOUT_NAMES } from '../../dotfiles/init/draft.ts';
import { writeManifest } from '../../dotfiles/init/write-manifest.ts';
import { quoteIfNeeded } from '../../hosts/node/bytes.ts';
import { STARTER_SCRIPT } from '../../package-files.ts';
import { withLock } from '../../plan/lock.ts';
import { saveFiles } from '../../plan/save.ts';
import { entryAt, realPlace } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { printable } from '../../user/wording.ts';
import type { Options } from '../catalogue.ts';
import { row, say, sayJson } from '../output.ts';

export default async function init(options: Options): Promise<number> {
  await (options.manifest === undefined ? initScript(options) : initManifest(options.manifest, options));
  return 0;
}

async function initManifest(chosen: string, { dryRun = false, json }: Options): Promise<void> {
  const { path, made } = await writeManifest(chosen, dryRun);
  if (json) {
    const { layout = null, text = null, leftOut = [] } = made ?? {};
    return sayJson({ path, written: made !== undefined && !dryRun, layout, text, leftOut });
  }
  if (!made) return say(outcome(path, false, dryRun));
  say(outcome(path, true, dryRun, ` from ${LAYOUT_NAMES[made.layout]}`));
  if (dryRun) return say('', made.text.trimEnd());
  if (made.leftOut.length > 0)
    say('', 'Not carried over:', ...made.leftOut.map(({ what, why }) => row('', 2, `${what}: ${why}`)));
  say('', `Next, see what it would link: envshim sync --manifest ${printable(quoteIfNeeded(dirname(path)))} --dry-run`);
}

async function initScript({ dryRun = false, json }: Options): Promise<void> {
  const { script } = places();
  const isNew = await withLock(async () => {
    if (entryAt(script)) return false;
    const starter = {
      realPath: realPlace(script),
      content: readFileSync(STARTER_SCRIPT),
      mode: 0o644 & ~process.umask(),
    };
    if (!dryRun) await saveFiles('init', [starter]);
    return true;
  });
  if (json) return sayJson({ path: script, written: isNew && !dryRun });
  say(
    outcome(script, isNew, dryRun),
    '',
    'Next:',
    '  envshim edit           set your variables',
    '  envshim import         bring in those from environment.d and .pam_environment',
    '  envshim setup          give them to your shell, your desktop and its services',
    '  envshim add sway       or to one program alone',
    '  envshim explain sway   see what it will get',
  );
}

function outcome(path: string, isNew: boolean, dryRun: boolean, origin = ''): string {
  const name = printable(shown(path));
  return isNew
    ? `${dryRun ? 'Would write' : 'Wrote'} ${name}${origin}.`
    : `${name} is there already, and stays as it is.`;
}
