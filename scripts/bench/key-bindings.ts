import { execFileSync } from 'node:child_process';
import { appendFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { toRecord } from '../../src/hosts/node/records.ts';
import { NATIVE_LAUNCHER } from '../build/places.ts';
import { createHome, PRINTENV } from './homes.ts';
import { type Contender, printTable, race } from './measure.ts';

const SCRIPT = '.config/envshim/script';

export function compareKeyBindings(): void {
  const rows = race(
    [
      shellAfterLogin('a shim `sh`, nested under `once`', { settings: 'once' }),
      shellAfterLogin('`live=sway`, no edit since the login', { settings: 'once live=sway' }),
      shellAfterLogin('`live=sway`, after an edit has arrived', { settings: 'once live=sway', editor: 'nano' }),
    ],
    100,
  );
  printTable('Launch of `sh -c :`', rows, 0);
}

/** `printenv` stands in for sway. The shell is the first on its PATH: the private link, or else an ordinary shim. */
function shellAfterLogin(name: string, { settings, editor }: { settings: string; editor?: string }): Contender {
  const { home, env: login } = createHome({ [SCRIPT]: `${PRINTENV}# envshim: ${settings}\n` });
  for (const shim of ['sway', 'sh']) symlinkSync(NATIVE_LAUNCHER, join(home, 'shims', shim));
  symlinkSync('/usr/bin/printenv', join(home, 'real/sway'));
  const listing = execFileSync('sway', ['-0'], { env: { ...login, XDG_RUNTIME_DIR: home }, encoding: 'latin1' });
  const env = toRecord(listing.split('\0'));
  if (editor) appendFileSync(join(home, SCRIPT), `echo EDITOR=${editor}\n`);

  const shell = settings.includes('live') ? join(home, 'envshim/live-sway/sh') : join(home, 'shims/sh');
  const delivered = execFileSync(shell, ['-c', 'printf %s "$EDITOR"'], { env, encoding: 'utf8' });
  if (delivered !== (editor ?? 'vi')) throw new Error(`${name} did not deliver the variables`);
  return { name, argv: [shell, '-c', ':'], env };
}
