// Makes the README's picture: types commands on the sample machine, and draws what its terminal shows. Needs root and tmux.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './build/places.ts';
import { Machine } from './sample/machine.ts';
import { drawScreen } from './sample/svg.ts';
import { Terminal } from './sample/terminal.ts';

const COLUMNS = 90;
const UNSEEN = ['envshim setup --yes', 'envshim migrate --yes'];
const SHOWN = ['envshim set BROWSER=firefox', 'echo $BROWSER', 'envshim list', 'envshim why BROWSER'];

async function screenOf(terminal: Terminal, commands: readonly string[]): Promise<string> {
  const screens: string[] = [];
  for (const command of commands) {
    const { status, output } = await terminal.type(command);
    if (status !== 0) throw new Error(`${command} exited with ${status}:\n${output}`);
    screens.push(`\x1b[0;32m$\x1b[0;1m ${command}\x1b[0m\n${terminal.inColour()}`);
  }
  return screens.join('\n\n');
}

if (process.getuid?.() !== 0) {
  console.error('The picture needs root, for the namespaces that keep "envshim setup" off this machine.');
  process.exit(1);
}
const scratch = mkdtempSync(join(tmpdir(), 'envshim-picture-'));
const terminal = new Terminal(new Machine(scratch, process.execPath));
try {
  await terminal.open(COLUMNS);
  await screenOf(terminal, UNSEEN);
  await terminal.openAnew();
  writeFileSync(join(ROOT, 'docs/terminal.svg'), drawScreen(await screenOf(terminal, SHOWN), COLUMNS));
} finally {
  terminal.close();
  rmSync(scratch, { recursive: true, maxRetries: 5 });
}
