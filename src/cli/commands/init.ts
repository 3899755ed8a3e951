import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { STARTER_SCRIPT } from '../../package-files.ts';
import { entryAt } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import type { Options } from '../catalogue.ts';
import { say } from '../output.ts';

export default function init({ dryRun }: Options): number {
  const { script } = places();
  if (entryAt(script)) {
    say(`${shown(script)} is there already, and stays as it is.`);
  } else if (dryRun) {
    say(`Would write ${shown(script)}.`);
  } else {
    mkdirSync(dirname(script), { recursive: true });
    writeFileSync(script, readFileSync(STARTER_SCRIPT), { flag: 'wx', mode: 0o644 });
    say(`Wrote ${shown(script)}.`);
  }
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
