import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { COMMAND } from '../build/places.ts';
import { createHome, PRINTENV } from './homes.ts';
import { type Contender, printTable, race } from './measure.ts';

const SIZES = [1000, 10_000];

export function compareCommands(): void {
  const { env } = homeWithNode({ '.config/envshim/script': PRINTENV });
  execFileSync(COMMAND, ['add', 'cat'], { env });
  const commands = [['status'], ['explain', 'cat']].map((args) => ({
    name: `\`envshim ${args[0]}\``,
    argv: [COMMAND, ...args],
    env,
  }));
  printTable('Command', race([{ name: '`node -e 0`', argv: [process.execPath, '-e', '0'], env }, ...commands], 30, 1));
  compareDailyCommands();
}

/** The commands of every day, in a home that `setup` has hooked, with the starter script and 200 links in place. */
function compareDailyCommands(): void {
  const { home, env: bare } = homeWithTree(200);
  const env = { ...bare, SHELL: '/bin/bash' };
  for (const args of [['setup', 'shell', '--yes'], ['set', 'EDITOR=vi', 'PAGER=less'], ['sync']])
    execFileSync(COMMAND, args, { env, cwd: home, stdio: 'ignore' });
  const envFile = join(home, '.config/envshim/env');
  const saved = readFileSync(envFile);
  const contenders: Contender[] = [
    { name: '`node -e 0`', argv: [process.execPath, '-e', '0'], env },
    { name: '`envshim set`', argv: [COMMAND, 'set', 'EDITOR=nvim'], env, reset: () => writeFileSync(envFile, saved) },
    { name: '`envshim list`', argv: [COMMAND, 'list'], env },
    { name: '`envshim sync`, nothing to do, 200 files', argv: [COMMAND, 'sync'], env },
  ];
  printTable('Daily command', race(contenders, 30, 1));
}

export function compareSyncs(): void {
  printTable('`envshim sync`', race(SIZES.map(syncOf), 7, 1));
  printTable('`envshim sync` with `each`', race(SIZES.map(firstSyncOfTree), 7, 1));
  const synced = SIZES.map(syncedTree);
  printTable(
    '`envshim status`',
    race(
      synced.map(({ status }) => status),
      7,
      1,
    ),
  );
  printTable(
    '`envshim status`, repository moved',
    race(
      synced.map(({ moveAway }) => moveAway()),
      7,
      1,
    ),
  );
  if (spawnSync('stow', ['--version']).error) console.log('\nstow is not installed, so its table is left out.');
  else for (const count of [200, 2000]) printTable(`Nothing to do, ${count} files`, race(idleRuns(count), 7, 1));
}

function syncOf(count: number): Contender {
  const links = Array.from({ length: count }, (_, index) => `  - {source: manifest.yaml, to: [~/links/${index}]}\n`);
  const { home, env } = homeWithNode({ '.config/envshim/manifest.yaml': `version: 1\nlinks:\n${links.join('')}` });
  const reset = (): void => {
    for (const folder of ['links', '.local']) rmSync(join(home, folder), { recursive: true, force: true });
  };
  return { name: `${count} links`, argv: [COMMAND, 'sync'], env, reset };
}

function firstSyncOfTree(count: number): Contender {
  const { home, env } = homeWithTree(count);
  const reset = (): void => {
    for (const folder of ['tree', '.local']) rmSync(join(home, folder), { recursive: true, force: true });
  };
  return { name: `${count} files`, argv: [COMMAND, 'sync'], env, reset };
}

/** The manifest lies in the repository, so that it moves too. */
function syncedTree(count: number): { status: Contender; moveAway(): Contender } {
  const { home, env } = homeWithTree(count);
  renameSync(join(home, '.config/envshim/manifest.yaml'), join(home, 'dotfiles/manifest.yaml'));
  execFileSync(COMMAND, ['sync', '--manifest', 'dotfiles'], { env, cwd: home, stdio: 'ignore' });
  const status = { name: `${count} links`, argv: [COMMAND, 'status'], env };
  const moveAway = (): Contender => {
    renameSync(join(home, 'dotfiles'), join(home, 'moved'));
    // Only a status that notices the move counts.
    return { ...status, argv: ['/bin/sh', '-c', '"$0" status; test $? = 1', COMMAND] };
  };
  return { status, moveAway };
}

/** Each tool has a home of its own, in which it has linked every file of the same tree already. */
function idleRuns(count: number): Contender[] {
  const commands = {
    '`stow --restow`': ['/usr/bin/env', 'stow', '--restow', '--no-folding', '--dir=dotfiles', '--target=.', 'home'],
    '`envshim sync`': [COMMAND, 'sync'],
  };
  return Object.entries(commands).map(([name, [command = '', ...args]]) => {
    const { home, env } = homeWithTree(count);
    execFileSync(command, args, { env, cwd: home });
    return { name, argv: [command, ...args], env };
  });
}

/** Twenty files to a folder. */
function homeWithTree(count: number): ReturnType<typeof createHome> {
  const files = Array.from({ length: count }, (_, index) => [
    `dotfiles/home/tree/${Math.floor(index / 20)}/${index}`,
    '',
  ]);
  return homeWithNode({
    ...Object.fromEntries(files),
    '.config/envshim/manifest.yaml': 'version: 1\nlinks: [{source: ~/dotfiles/home, to: "~", each: true}]\n',
  });
}

export function homeWithNode(files: Record<string, string>): ReturnType<typeof createHome> {
  const { home, env } = createHome(files);
  return { home, env: { ...env, PATH: `${env.PATH}:${dirname(process.execPath)}` } };
}
