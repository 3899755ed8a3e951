import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { COMMAND } from '../build/places.ts';
import { createHome, PRINTENV } from './homes.ts';
import { type Contender, printTable, race } from './measure.ts';

export function compareCommands(): void {
  const { env } = homeWithNode({ '.config/envshim/script': PRINTENV });
  execFileSync(COMMAND, ['add', 'cat'], { env });
  const commands = [['status'], ['explain', 'cat']].map((args) => ({
    name: `\`envshim ${args[0]}\``,
    argv: [COMMAND, ...args],
    env,
  }));
  printTable('Command', race([{ name: '`node -e 0`', argv: [process.execPath, '-e', '0'], env }, ...commands], 30, 1));
}

export function compareSyncs(): void {
  printTable('`envshim sync`', race([syncOf(200), syncOf(2000)], 7, 1));
}

function syncOf(count: number): Contender {
  const links = Array.from({ length: count }, (_, index) => `  - {source: manifest.yaml, to: [~/links/${index}]}\n`);
  const { home, env } = homeWithNode({ '.config/envshim/manifest.yaml': `version: 1\nlinks:\n${links.join('')}` });
  const reset = (): void => {
    for (const folder of ['links', '.local']) rmSync(join(home, folder), { recursive: true, force: true });
  };
  return { name: `${count} links`, argv: [COMMAND, 'sync'], env, reset };
}

function homeWithNode(files: Record<string, string>): ReturnType<typeof createHome> {
  const { home, env } = createHome(files);
  return { home, env: { ...env, PATH: `${env.PATH}:${dirname(process.execPath)}` } };
}
