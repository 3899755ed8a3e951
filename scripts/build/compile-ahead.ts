// V8's compiled forms of the command line: one of all functions, and one for each daily command, which loads in a third
// of the time because it holds only what that command runs.

import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { DIST } from './places.ts';

const BUNDLE = join(DIST, 'cli.js');

/** Only `set` writes, and only in the scratch home. */
const REHEARSALS = [['set', 'EDITOR=vi'], ['list'], ['sync', '--dry-run']];
const LIMIT_MS = 30_000;

const FILES = {
  '.bashrc':
    'if [ -z "${A-}" ] && [ -f ~/\'a\' ]; then eval "$(for a in b; do A=1 envshim hook bash 2>&1; done)"; fi\n',
  '.config/envshim/env': '# envshim: once\nPAGER=less\n',
  '.config/envshim/script': '#!/bin/sh -s\n# envshim: exports\nexport PATH="$HOME/bin:$PATH"\n',
  '.config/envshim/manifest.yaml': 'version: 1\nlinks:\n  - source: ~/dotfiles\n    to: ["~"]\n    each: true\n',
  'dotfiles/linked': '',
  'dotfiles/folder/new': '',
};

export function compileAhead(): void {
  compileAll();
  const home = mkdtempSync(join(tmpdir(), 'envshim-rehearsal-'));
  try {
    for (const [path, content] of Object.entries(FILES)) {
      mkdirSync(dirname(join(home, path)), { recursive: true, mode: 0o700 });
      writeFileSync(join(home, path), content, { mode: 0o600 });
    }
    symlinkSync(join(home, 'dotfiles/linked'), join(home, 'linked'));
    for (const words of REHEARSALS) rehearse(words, home);
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

export function removeCompiled(): void {
  for (const name of readdirSync(DIST)) if (name.endsWith('.cache')) rmSync(join(DIST, name));
}

/** V8 would leave each function for its first call, and takes the result back only under its usual flags. */
function compileAll(): void {
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(BUNDLE, 'latin1'));
  setFlagsFromString('--lazy');
  writeFileSync(placeFor('all'), script.createCachedData());
}

/** Runs the command as bin/envshim-cli.cjs does. If that fails, the command is only slower. */
function rehearse(words: readonly string[], home: string): void {
  const place = placeFor(words[0] ?? '');
  const code = `const [dist, bundle, place] = ${JSON.stringify([DIST, BUNDLE, place])};
    const script = new vm.Script(fs.readFileSync(bundle, 'latin1'));
    process.on('exit', () => fs.writeFileSync(place, script.createCachedData()));
    script.runInThisContext()(require, dist);`;
  const { status } = spawnSync(process.execPath, ['-e', code, 'envshim', ...words], {
    env: { HOME: home, PATH: '/usr/bin:/bin', SHELL: '/bin/bash' },
    cwd: home,
    stdio: 'ignore',
    timeout: LIMIT_MS,
  });
  if (status !== 0) rmSync(place, { force: true });
}

function placeFor(command: string): string {
  return join(DIST, `cli-${command}-${process.version}-${process.arch}.cache`);
}
