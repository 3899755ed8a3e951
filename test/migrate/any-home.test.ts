// Random startup files give the same variables after `migrate`. MIGRATE_SEED and MIGRATE_HOMES choose others.

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { liveIn, migrate, PROFILE, RC, waysIn } from '../support/homes.ts';
import { scenario } from '../support/sandbox.ts';

const SEED = Number(process.env.MIGRATE_SEED ?? 1);
const HOMES = Number(process.env.MIGRATE_HOMES ?? 8);
const NAMES = ['VA', 'VB', 'VC', 'VD', 'VE', 'VF'];

const BOURNE = [
  (name, value) => `export ${name}=${value}`,
  (name, value) => `# about ${name}\nexport ${name}="$HOME/${value}" # kept`,
  (name, value, other) => `${name}="\${${other}:-none} ${value}"; export ${name}`,
  (name, value) => `export ${name}="$(echo ${value})" HISTSIZE=7`,
  (name, value) =>
    `if [ -d "$HOME" ]; then\n  export ${name}='${value} $x'\n  alias a=b\nelse\n  export ${name}=no\nfi`,
  (name, value) => `[ -d /absent ] && export ${name}=${value}`,
  (name, value) => `helper=${value}\nexport ${name}=$helper`,
  (name, value) => `eval "export ${name}=${value}"`,
  (name) => `unset ${name}`,
  (_, value) => `PATH=/${value}:$PATH`,
  (_, value) => `for d in ${value} x${value}; do PATH="$PATH:/$d"; done`,
  (_, value) => `eval "PATH=/tool${value}:\\$PATH"`,
];
const FISH = [
  (name, value) => `set -gx ${name} ${value} two`,
  (name, value, other) => `set -x ${name} "$${other}/${value}"`,
  (name, value) => `set -Ux ${name}_U ${value}`,
  (name, value) => `if test -d ~\n  set -gx ${name} (echo ${value})\n  abbr -a a b\nend`,
  (name, value) => `set -q ${name}; or set -gx ${name} ${value}`,
  (name, value) => `echo "set -gx ${name} ${value}" | source`,
  (_, value) => `set -gx PATH /${value} $PATH`,
  (_, value) => `set -a PATH /${value}`,
  (_, value) => `echo "set -p PATH /tool${value}" | source`,
];

function fileOf(idioms) {
  const name = fc.constantFrom(...NAMES);
  const line = fc.tuple(fc.constantFrom(...idioms), name, fc.constantFrom('p', 'q', 'r', 's'), name);
  return fc
    .array(line, { minLength: 2, maxLength: 5 })
    .map((lines) => lines.map(([idiom, ...words]) => `${idiom(...words)}\n`).join(''));
}

/** A way may gain what another had, and a list may lose a doubled entry. Each way keeps its own order. */
function assertKept(before, after, story) {
  const entries = (list) => [...new Set(list.split(':'))];
  for (const [way, old] of before.entries()) {
    const now = after[way];
    for (const name of Object.keys({ ...old, ...now }).filter((each) => /^(V[A-F]|HISTSIZE)/.test(each))) {
      const had = name in old ? [old[name]] : before.map((other) => other[name]);
      const words = (value) => [...new Set(value?.split(' '))].join();
      assert.ok(
        had.some((value) => words(value) === words(now[name])),
        `${name} in way ${way}: ${old[name]} -> ${now[name]}\n${story}`,
      );
    }
    const kept = entries(now.PATH).filter((entry) => entries(old.PATH).includes(entry));
    assert.deepEqual(kept, entries(old.PATH), `PATH in way ${way}: ${old.PATH} -> ${now.PATH}\n${story}`);
  }
}

/** Every second home only builds PATH, since it takes several such lines to get an order wrong. */
function homesOf(idioms) {
  const sample = (some) =>
    fc.sample(fc.tuple(fileOf(some), fileOf(some), fc.boolean()), { seed: SEED, numRuns: Math.ceil(HOMES / 2) });
  const ofPath = sample(idioms.filter((idiom) => idiom('A', 'a', 'B').includes('PATH')));
  return sample(idioms).flatMap((home, at) => [home, ofPath[at]]);
}

for (const [shell, idioms] of [
  ['bash', BOURNE],
  ['zsh', BOURNE],
  ['fish', FISH],
])
  for (const [at, [profile, rc, readsRcFirst]] of homesOf(idioms).entries())
    scenario(
      `${shell}, random home ${at}: the variables are unchanged, and undo gives back every byte`,
      (box) => {
        const readRc = shell === 'bash' ? '. ~/.bashrc\n' : '';
        const files = {
          [PROFILE[shell]]: readsRcFirst ? readRc + profile : profile + readRc,
          [RC[shell]]: `export SURE=1\n${rc}`,
        };
        liveIn(box, shell, files);
        box.env.PATH = `/usr/bin:/bin:${box.tools}`;
        waysIn(box);
        const before = waysIn(box);
        migrate(box);
        assertKept(before, waysIn(box), Object.values(files).join('---\n'));
        box.cli('run', 'printenv', 'SURE').exits(0);
        box.cli('undo', '--yes').exits(0);
        assert.deepEqual(
          Object.keys(files).map((path) => box.read(path)),
          Object.values(files),
        );
      },
      { requires: [shell] },
    );
