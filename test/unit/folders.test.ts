// The table in docs/architecture.md says who may import whom. This holds the source to it.

import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { ROOT } from '../support/machine.ts';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

const ROWS = [...read('docs/architecture.md').matchAll(/^\| `(src\/[^`]+)` \|/gm)].map(([, path]) => path);
const SOURCES = Object.fromEntries(
  readdirSync(join(ROOT, 'src'), { recursive: true })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => [`src/${path}`, read(`src/${path}`)]),
);

test('the source keeps to the order of its folders', () => {
  assert.deepEqual(violations(SOURCES), []);
});

test('every row of the table has files', () => {
  const used = new Set(Object.keys(SOURCES).map(rowOf));
  assert.deepEqual(new Set(ROWS), used);
});

for (const [file, text, expected] of [
  ['src/user/new.ts', "import { say } from '../cli/output.ts';", /src\/cli is above src\/user/],
  ['src/user/new.ts', "import type {\n  Plan,\n} from '../plan/plan.ts';", /src\/plan is above/],
  ['src/user/new.ts', "export * from '../plan/plan.ts';", /src\/plan is above/],
  ['src/user/new.ts', "import '../plan/plan.ts';", /src\/plan is above/],
  ['src/user/new.ts', "const { Plan } = await import(\n  '../plan/plan.ts'\n);", /src\/plan is above/],
  ['src/user/new.ts', 'await import(`../${name}.ts`);', /a computed import/],
  ['src/user/new.ts', "process.stderr.write('oops');", /only src\/cli prints/],
  ['src/launch/base/new.ts', "import { load } from '../load.ts';", /src\/launch is above src\/launch\/base/],
  ['src/launch/new.ts', "import { join } from 'node:path';", /no package and no node: module/],
  ['src/launch/config/new.ts', "import type { Options } from 'execa';", /no package and no node: module/],
  ['src/hosts/node/new.ts', "import '../native/files.ts';", /the other host/],
  ['src/hosts/native/new.ts', "import '../node/files.ts';", /the other host/],
  ['src/dotfiles/new.ts', "import './adopt/adopt.ts';", /circle: .*src\/dotfiles\/adopt/],
  ['src/attic/new.ts', '', /no row/],
  ['src/new.ts', '', /no row/],
])
  test(`the check refuses ${file} with ${JSON.stringify(text)}`, () => {
    assert.match(violations({ ...SOURCES, [file]: text }).join('\n'), expected);
  });

function violations(sources) {
  const found = [];
  const uses = new Map();
  for (const [file, text] of Object.entries(sources)) {
    if (!rowOf(file)) found.push(`${file}: the table has no row for it`);
    if (/\bimport\((?!\s*')/.test(text)) found.push(`${file}: a computed import cannot be checked`);
    if (/\b(process\.std(out|err)\.write|console\.\w+)\(/.test(text) && !/^src\/(cli|hosts)\//.test(file))
      found.push(`${file}: only src/cli prints`);
    for (const [, name] of text.matchAll(
      /(?:^(?:import|export)\b[^;'"`=]*?\bfrom |^import |\bimport\(\s*)'([^']+)'/gm,
    )) {
      const target = name.startsWith('.') ? join(dirname(file), name) : undefined;
      const objection = objectionTo(file, target);
      if (objection) found.push(`${file} imports ${name}: ${objection}`);
      else if (target && roomOf(target) !== roomOf(file))
        uses.set(roomOf(file), (uses.get(roomOf(file)) ?? new Set()).add(roomOf(target)));
    }
  }
  return [...found, ...circles(uses)];
}

/** `target` is undefined for a package or a module of Node's. */
function objectionTo(file, target) {
  if (!target?.startsWith('src/')) return file.startsWith('src/launch/') && 'no package and no node: module here';
  const [from, to] = [file, target].map(rowOf);
  if (from !== to && [from, to].every((row) => row?.startsWith('src/hosts/'))) return 'that is the other host';
  return ROWS.indexOf(to) < ROWS.indexOf(from) && `${to} is above ${from}`;
}

/** The row of the file itself, or else of the nearest folder that has one. */
function rowOf(path) {
  if (ROWS.includes(path)) return path;
  return path.includes('/') ? rowOf(dirname(path)) : undefined;
}

function roomOf(file) {
  return ROWS.includes(file) ? file : dirname(file);
}

function circles(uses) {
  const done = new Set();
  const visit = (room, trail) => {
    if (trail.includes(room)) return [`circle: ${[...trail.slice(trail.indexOf(room)), room].join(' -> ')}`];
    if (done.has(room)) return [];
    done.add(room);
    return [...(uses.get(room) ?? [])].flatMap((next) => visit(next, [...trail, room]));
  };
  return [...uses.keys()].flatMap((room) => visit(room, []));
}
