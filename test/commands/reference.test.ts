import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { commandsPage } from '../../scripts/reference/commands-page.ts';
import { JSON_SHAPES } from '../../scripts/reference/json-keys.ts';
import { COMMANDS } from '../../src/cli/catalogue.ts';
import { onPrivateBus } from '../support/bus.ts';
import { program, ROOT } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

test('docs/commands.md is up to date', () => {
  assert.equal(readFileSync(join(ROOT, 'docs/commands.md'), 'utf8'), commandsPage(), 'run "npm run docs"');
});

test('every command with --json has its keys listed', () => {
  const listed = new Set(JSON_SHAPES.flatMap(({ commands }) => commands.map((command) => command.split(' ')[0])));
  const reporting = COMMANDS.filter(({ flags }) => flags.includes('json')).map(({ name }) => name);
  assert.deepEqual([...listed, 'print'].sort(), reporting.sort());
});

scenario(
  'the JSON keys that are listed are those that the commands print',
  (box) => {
    const printed = new Map();
    const note = (command, json) => printed.set(command, [...(printed.get(command) ?? []), ...pathsIn(json)]);
    const run = (line, command = line.split(' ')[0]) => {
      const { out, err } = box.bash(`envshim ${line} --json`, { SHELL: program('bash') });
      assert.notEqual(out, '', `${line}: ${err}`);
      note(command, JSON.parse(out));
    };
    useVariables(box, run);
    useLinks(box, run);
    // To envshim, a process of this name is a desktop that an edit does not reach.
    box.program('sway', '"$@"; exit');
    note('set', box.bash('sway envshim set LATE=1 --json').json);
    note('publish', onPrivateBus(box, 'envshim publish --dry-run --json').json);

    const faults = [];
    for (const command of new Set(JSON_SHAPES.flatMap(({ commands }) => commands))) {
      const listed = JSON_SHAPES.filter(({ commands }) => commands.includes(command)).flatMap(pathsOf);
      const own = new Set(printed.get(command));
      for (const path of own) if (!listed.includes(path)) faults.push(`${command} prints ${path}`);
      for (const path of listed) if (!path.includes('.') && !own.has(path)) faults.push(`${command} lacks ${path}`);
    }
    // An inner key may be optional, so one of the commands that share it has to print it.
    for (const shape of JSON_SHAPES)
      for (const path of pathsOf(shape))
        if (!shape.commands.some((command) => printed.get(command)?.includes(path)))
          faults.push(`${shape.commands} never print ${path}`);
    assert.deepEqual(faults, []);
  },
  { requires: ['dbus-run-session'] },
);

function useVariables(box, run) {
  run('init');
  run('status');
  box.write('.bashrc', 'export PAGER=less\n');
  run('setup shell --yes');
  run('migrate --yes');
  box.write('.bashrc', `${box.read('.bashrc')}export EDITOR=ed\nif then (\n`);
  run('migrate --dry-run');
  run('set EDITOR=vi OTHER=1');
  run('unset OTHER');
  run('undo --yes');
  run('reload');
  run('list');
  box.program('systemctl', 'echo EDITOR=ed');
  run('why EDITOR --trace');
  rmSync(join(box.real, 'systemctl'));
  box.envFile('EDITOR=vi\nB=$C/b\n');
  box.write('.env', 'EDITOR=nano\n');
  run('import .env');
  box.write('.env', 'C=/c\nB=$C/b\n');
  run('import .env');
  box.script('echo A=1; echo stray');
  run('explain app');
  run('doctor');
}

function useLinks(box, run) {
  box.program('tool', '');
  run('add tool --dir ~/off-path');
  run('status');
  run('remove tool');
  run('restore');
  run('restore --list', 'restore --list');
  box.write('bot/install.conf.yaml', '- link:\n    ~/.a: a\n- unknown: [x]\n');
  box.write('bot/a', '');
  run('init --manifest bot', 'init --manifest');

  const manifest = (...names) =>
    box.write(
      'dots/manifest.yaml',
      `version: 1\nlinks:\n${names.map((name) => `  - {source: ${name}, to: [~/.${name}]}\n`).join('')}`,
    );
  for (const name of ['kept', 'gone', 'blocked']) box.write(`dots/${name}`, 'source\n');
  box.write('.blocked', 'in the way\n');
  manifest('kept', 'gone', 'blocked');
  run('sync --manifest dots --on-conflict skip');
  run('diff --manifest dots');
  manifest('kept', 'blocked');
  rmSync(box.path('dots/gone'));
  run('status --manifest dots');
  box.write('.new', '');
  run('adopt .new --manifest dots');
}

/** Such as `files` and `files.lines[].text`. */
function pathsIn(value, path = '') {
  if (Array.isArray(value)) return value.flatMap((each) => pathsIn(each, `${path}[]`));
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    const own = path ? `${path}.${key}` : key;
    return [own, ...pathsIn(inner, own)];
  });
}

function pathsOf({ rows }) {
  return rows.flatMap(([keys, , inner]) => [
    ...keys.split(' ').map((key) => key.replace(/\[\]$/, '')),
    ...(inner?.split(' ').map((key) => `${keys}.${key}`) ?? []),
  ]);
}
