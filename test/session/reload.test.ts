import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { onPrivateBus } from '../support/bus.ts';
import { program } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

const KEPT = /script: a command gave nothing for T; .* last good value/;
const FROM_VAULT = 'export T="$(pass)"';

/** A password manager, which is locked while it has no vault. */
function vault(box, value) {
  box.program('pass', 'cat ~/vault 2>/dev/null');
  if (value === undefined) rmSync(box.path('vault'));
  else box.write('vault', value);
}

for (const settings of ['once', 'cache=1h', 'once cache=1h'])
  scenario(`reload gets past ${settings}, which then holds again`, (box) => {
    vault(box, 'old');
    box.script(`# envshim: exports ${settings}\necho >> ~/runs; ${FROM_VAULT}`);
    const session = box.launch().variables;
    vault(box, 'new');
    box
      .cli('reload')
      .exits(0)
      .quiet()
      .says(/^Reloaded/);
    const later = box.launch(session).quiet().has({ T: 'new' }).variables;
    box.launch().has({ T: 'new' });
    const { runs } = box;
    box.launch(settings.includes('once') ? later : {}).has({ T: 'new' });
    assert.equal(box.runs, runs);
    assert.match(box.read('.local/state/envshim/reloaded'), /^v1 /);
  });

scenario('a reload that fails leaves the cache standing', (box) => {
  vault(box, 'good');
  box.script('# envshim: exports cache=1h\nT=$(pass) || exit 3\nexport T');
  box.launch();
  vault(box, undefined);
  assert.match(box.cli('reload').exits(1).err, /status 3/);
  box.launch().quiet().has({ T: 'good' });
});

const IDIOMS = [
  ...['dash', 'bash', 'zsh', 'mksh'].map((shell) => [shell, FROM_VAULT, 'export T=']),
  ['fish', 'set -gx T (pass)', "set -gx T ''"],
  ['fish', 'set --export T "$(pass)"', 'set -gx T'],
  ['dash', 'export A=1 T=`pass`', 'export T="" A=1'],
  ['dash', 'secret=$(pass | head -n 1)\nexport T="$secret"', 'secret=\nexport T="$secret"'],
  ['dash', 'T=\nif true; then\n  T="$(\n  pass\n)"\nfi\nexport T', `${FROM_VAULT}\nexport T=`],
  ['dash', 'T=$(pass) || T=\nexport T', `# ${FROM_VAULT}\nexport T=''`],
  ['bash', 'read -r T < <(pass)\nexport T', 'export T=$NOT_SET'],
  ['dash', 'export T="Bearer $(pass)"', 'export T="Bearer "', 'Bearer '],
];

for (const [shell, code, onPurpose, prefix = ''] of IDIOMS)
  for (const place of ['script', 'sourced file'])
    scenario(
      `a locked vault blanks nothing: ${JSON.stringify(code)} in a ${place} of ${shell}`,
      (box) => {
        const write = (text) => {
          box.write('secrets', text);
          const body = place === 'script' ? text : `${shell === 'dash' ? '.' : 'source'} "$HOME/secrets"`;
          box.script(`# envshim: exports\n${body}`, `#!${program(shell)}`);
        };
        write(code);
        vault(box, 'good');
        const T = `${prefix}good`;
        const session = box.launch().has({ T }).variables;
        vault(box, undefined);
        const nested = box.launch(session).has({ T }).warns(KEPT).variables;
        box.launch(nested).has({ T });
        write(onPurpose);
        box.launch(nested).quiet().has({ T: prefix });
      },
      { requires: [shell] },
    );

scenario('a script that prints keeps the value too', (box) => {
  for (const code of ['echo "T=$(pass)"', `printf 'T=%s\\n' "$(pass)"`, `${FROM_VAULT}; printenv`]) {
    box.script(code);
    vault(box, 'good');
    const session = box.launch().variables;
    vault(box, undefined);
    box.launch(session).has({ T: 'good' }).warns(KEPT);
    box.script('echo "T="');
    box.launch(session).quiet().has({ T: '' });
  }
});

scenario('with a locked vault the rest of an edit applies, and each command warns once', (box) => {
  box.script(`# envshim: exports once\n${FROM_VAULT}`);
  vault(box, 'good');
  const session = box.launch().variables;
  vault(box, undefined);
  for (const env of [session, {}]) box.cli('reload', env).exits(0).warns(KEPT);
  assert.equal(box.cli('get', 'T', session).warns(KEPT).out, 'good\n');
  box.envFile('A=1');
  box.launch({ ...session, T: 'typed' }).has({ T: 'typed' });
  const later = box.launch(session).has({ A: '1', T: 'good' }).warns(KEPT).variables;
  box.launch(later).quiet();
  vault(box, 'new');
  box.cli('reload', later).quiet();
  box.launch(later).quiet().has({ T: 'new' });
});

scenario('an empty result is not cached over the good one', (box) => {
  box.script(`# envshim: exports cache=1h\n${FROM_VAULT}`);
  vault(box, 'good');
  box.launch();
  vault(box, undefined);
  box.cli('run', 'true').warns(KEPT);
  box.launch().quiet().has({ T: 'good' });
  box.cli('reload').exits(0).warns(KEPT);
  box.envFile('A=1');
  box.launch().has({ A: '1', T: 'good' }).warns(KEPT);
  vault(box, 'new');
  box.launch().quiet().has({ T: 'new' });
});

scenario('a value that the caller had before the first load is kept too', (box) => {
  box.script(`# envshim: exports\n${FROM_VAULT}`);
  vault(box, 'good');
  const session = box.launch({ T: 'good' }).variables;
  vault(box, undefined);
  box.launch(session).has({ T: 'good' }).warns(KEPT);
});

scenario(
  'services get a reload, and keep their value when set meets a locked vault',
  (box) => {
    box.script(`# envshim: exports once\n${FROM_VAULT}`);
    vault(box, 'good');
    for (const from of ['sh ~/locked', 'envshim run -- sh ~/locked']) {
      box.write('locked', 'mv ~/vault ~/away; envshim set A=1 >&2; mv ~/away ~/vault');
      const result = onPrivateBus(box, `envshim reload >/dev/null; ${from}; service`);
      result.has({ A: '1', T: 'good' });
      assert.equal(result.err.match(/gave nothing for T/g)?.length, 1, result.err);
    }
  },
  { requires: ['dbus-run-session'] },
);
