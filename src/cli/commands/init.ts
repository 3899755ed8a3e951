import { readFileSync } from 'node:fs';
import { STARTER_SCRIPT } from '../../package-files.ts';
import { withLock } from '../../plan/lock.ts';
import { saveFiles } from '../../plan/save.ts';
import { entryAt, realPlace } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import type { Options } from '../catalogue.ts';
import { say } from '../output.ts';

export default async function init({ dryRun }: Options): Promise<number> {
  const { script } = places();
  await withLock(async () => {
    if (entryAt(script)) return say(`${shown(script)} is there already, and stays as it is.`);
    const starter = {
      realPath: realPlace(script),
      content: readFileSync(STARTER_SCRIPT),
      mode: 0o644 & ~process.umask(),
    };
    if (!dryRun) await saveFiles('init', [starter]);
    say(`${dryRun ? 'Would write' : 'Wrote'} ${shown(script)}.`);
  });
  say(
    '',
    'Next:',
    '  envshim edit           set your variables',
    '  envshim import         bring in those from environment.d and .pam_environment',
    '  envshim setup          give them to your shell, your desktop and its services',
    '  envshim add sway       or to one program alone',
    '  envshim explain sway   see what it will get',
  );
  return 0;
}
