// Follows a page of the manual from the top, as its reader would: in one interactive bash on a terminal of 80 columns,
// as the account "you" of the sample machine (scripts/sample), which has sudo and sway, no network, and no running systemd.
//
//   ```console              Lines that start with "$ " are typed, and what follows is the expected output, up to the next
//                           prompt. Line breaks and runs of blanks do not count, and "..." stands for any text.
//   ```sh                   Each command is typed, and its output is not compared.
//   ```ANY title="~/PATH"   The block is saved as that file. With append="~/PATH" it is added to it.
//   any other block         It is not run.
//
// A command may take several lines, and must exit 0. A question gets its first choice, which is yes.
// Where the prose says "open a new terminal", the shell ends and a new login starts.
//
// The options:
//   home       'lived-in' (scripts/sample/home, which has not met envshim), 'set-up' (the same after `envshim setup`,
//              and the default) or 'moved-in' (after `envshim migrate` too).
//   prepare    (box, machine) => {}, before the machine starts. box.write fills the home, box.program makes a program
//              in /usr/local/bin, and machine.variables and machine.mounts may be changed.
//   before     Commands to type before the page's. Run envshim here, since box.cli does not run in the machine.
//   after      async (terminal, box) => {}, to check what the page does not show. terminal.type gives { status, output }.
//   requires   Programs without which the test is skipped.
//   untried    Patterns of commands that are left out. Each must match one.
//   failing    Patterns of commands that may exit with another status than 0. Each must match one that does.

import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Machine } from '../../scripts/sample/machine.ts';
import { Terminal } from '../../scripts/sample/terminal.ts';
import { NODE, ROOT } from './machine.ts';
import { PRIVATE_MOUNTS } from './namespace.ts';
import { fits, stepsOf } from './page.ts';
import { scenario } from './sandbox.ts';

export const SAMPLE_MACHINE = [
  ...PRIVATE_MOUNTS,
  ...['a network namespace', 'the native launcher', 'tmux', 'sudo', 'sway', 'systemctl'],
];

const HOMES = {
  'lived-in': [],
  'set-up': ['envshim setup --yes'],
  'moved-in': ['envshim setup --yes', 'envshim migrate --yes'],
};

export function followPage(page, options = {}) {
  scenario(
    `the examples of ${page} work as they stand`,
    async (box) => {
      const faults = await faultsOf(box, page, readFileSync(join(ROOT, page), 'utf8'), options);
      if (faults.length > 0) assert.fail(faults.join('\n\n'));
    },
    { requires: [...SAMPLE_MACHINE, ...(options.requires ?? [])] },
  );
}

/** Goes on after a fault, so that one run shows them all. */
export async function faultsOf(box, page, text, options) {
  const { untried = [], failing = [], after } = options;
  const steps = stepsOf(text);
  const terminal = await logIn(box, options);
  const unused = new Set([...untried, ...failing]);
  const isAmong = (patterns, command) =>
    patterns.filter((pattern) => pattern.test(command)).map((pattern) => unused.delete(pattern)).length > 0;
  const faults = [];
  let typed = 0;
  for (const { line, newTerminal, path, text, redirection, command, expected } of steps) {
    if (newTerminal) await terminal.openAnew();
    else if (path) await terminal.save(path, text, redirection);
    else if (!isAmong(untried, command)) {
      const place = `${page}:${line}: $ ${command}`;
      const { status, output } = await terminal.type(command).catch(({ message }) => {
        assert.fail([...faults, `${place}\n${message}`].join('\n\n'));
      });
      typed++;
      if (expected !== undefined && !fits(expected, output))
        faults.push(`${place}\n--- the page shows\n${expected}--- the terminal shows\n${output}`);
      if (status !== 0 && !isAmong(failing, command)) faults.push(`${place}\n--- exits with ${status}\n${output}`);
    }
  }
  if (typed === 0) faults.push(`${page}: no command was tried`);
  for (const pattern of unused) faults.push(`${page}: the pattern ${pattern} applies to no command`);
  if (faults.length === 0) await after?.(terminal, box);
  return faults;
}

async function logIn(box, { home = 'set-up', prepare, before = [] }) {
  rmSync(box.home, { recursive: true });
  const machine = new Machine(box.root, NODE);
  box.real = join(machine.local, 'bin');
  await prepare?.(box, machine);
  const terminal = new Terminal(machine);
  const typeAll = async (commands) => {
    for (const command of commands) {
      const { status, output } = await terminal.type(command);
      assert.equal(status, 0, `$ ${command}\n${output}`);
    }
  };
  // The sandbox ends it, with every other process that it started.
  await terminal.open();
  await typeAll(HOMES[home]);
  if (HOMES[home].length > 0) await terminal.openAnew();
  await typeAll(before);
  return terminal;
}
