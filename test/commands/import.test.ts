import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { forAll } from '../support/arbitraries.ts';
import { savedForms } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';
import { GIVEN, NAMES, shellLines } from '../support/shell-lines.ts';
import { GENERATOR, readWithSystemd } from '../support/systemd.ts';

const AWKWARD_FILES = {
  'quotes and comments': `A="two  words"\nB='$HOME'\nC=late # kept\nD="a" 'b' c "d"\n; note\n  E = spaced  \nF="open\nG=1`,
  backslashes: 'A=a\\ b\\$HOME\\\\\nB="\\n\\"\\$HOME\\\\"\nC=one\\\ntwo\nD=end\\ \nF=1',
  dollars: 'A=$$HOME\nB=$1x\nC=a$\nD=${HOME\nE=${HOME:x}\nF=${NONE:-${HOME}/{x}}y\nG=${HOME:+~/z}\nH=$-$%',
  'refused lines': 'export A=1\nB=\nC=""\n1D=1\nE.F=1\njust words\nG=~/x',
  'building on itself': 'A=1\nA=$A:2\nB=$A\nA=3\nC=x\nC=y\nPATH=/opt/bin:$PATH',
};

for (const [kind, text] of Object.entries(AWKWARD_FILES)) {
  scenario(
    `environment.d with ${kind} gives what systemd's reader gives`,
    (box) => {
      box.write('.config/environment.d/zz.conf', text);
      const systemd = readWithSystemd(box);
      box.cli('import').exits(0);
      box
        .launch()
        .quiet()
        .has(Object.fromEntries([...'ABCDEFGH'].map((name) => [name, systemd[name]])));
    },
    { requires: [GENERATOR] },
  );
}

scenario("pam_env's two formats are read by their own rules", (box) => {
  box.write('etc/environment', 'export A="one two"\nB="cut#here"\nC=$HOME\nD=one\\\ntwo\n');
  box.write(
    '.pam_environment',
    'E DEFAULT=@{HOME}/e\nF DEFAULT="a b" OVERRIDE=${X}${Y}\nG DEFAULT=$HOME\\${X}\nH=plain\nI\n',
  );
  box
    .cli('import', 'etc/environment', '.pam_environment')
    .exits(0)
    .says(/line 5: it unsets I/);
  box
    .launch()
    .quiet()
    .has({ A: 'one two', B: 'cut', C: '$HOME', D: 'onetwo', E: `${box.home}/e`, F: 'a b', G: '$HOME${X}', H: 'plain' });
  box.launch({ Y: 'y' }).has({ F: 'y' });
  box.launch({ X: 'x', Y: 'y' }).has({ F: 'xy' });
});

scenario('in a .env file, a list of folders that starts with ~/ means the home', (box) => {
  box
    .cli('import', box.write('.env', 'PYTHONPATH=~/lib:/opt/lib\n'))
    .exits(0)
    .says(/PYTHONPATH: read as the env file reads it/);
  box.launch().has({ PYTHONPATH: `${box.home}/lib:/opt/lib` });
});

scenario('a .env file is read as dotenv reads it, however it was saved, and references stay', (box) => {
  const text = 'A=voilà#comment\nB=\'$HOME\'\nC="x\\n${X:-none}"\nD=~/d\nE: colon\n';
  for (const content of Object.values(savedForms(text))) {
    box.envFile('');
    box.cli('import', box.write('.env', content)).exits(0);
    box.launch({ X: 'later' }).quiet().has({ A: 'voilà', B: '$HOME', C: 'x\nlater', D: '~/d', E: 'colon' });
  }
});

scenario('later sources win, the env file is kept, and a second import changes nothing', (box) => {
  box.link(`${box.config}/env`, box.write('dotfiles/env', '# mine\r\nKEPT=mine\r\nSAME=~/x', 0o640));
  box.write('.pam_environment', 'A=early\nSAME DEFAULT=@{HOME}/x');
  box.write('.config/environment.d/a.conf', 'A=late\nKEPT=theirs\nL=$L:x');
  const { lines, removable } = box.cli('import', '--json').exits(0).json;
  assert.deepEqual(
    lines.map(({ result }) => result),
    ['overridden', 'present', 'imported', 'conflict', 'imported'],
  );
  assert.deepEqual(removable, [box.path('.pam_environment')]);
  const expected =
    '# mine\r\nKEPT=mine\r\nSAME=~/x\r\n\r\n# From ~/.config/environment.d/a.conf\r\nA=late\r\nL=${L}:x\r\n';
  assert.equal(box.read('dotfiles/env'), expected);
  box
    .cli('import')
    .exits(0)
    .says(/is unchanged/, /conflict +KEPT/);
  assert.equal(box.read('dotfiles/env'), expected);
  assert.equal(statSync(box.path('dotfiles/env')).mode & 0o777, 0o640);
});

scenario('a dry run and a missing file change nothing', (box) => {
  box.write('.env', 'A=1');
  box
    .cli('import', '.env', '--dry-run')
    .exits(0)
    .says(/Would add 1 line/);
  box
    .cli('import', '.env', 'absent')
    .exits(1)
    .warns(/absent: no such file/);
  assert.ok(!box.exists(`${box.config}/env`));
});

scenario('a new env file says once, and private values reach an open one only with a word', (box) => {
  box
    .cli('import', box.write('one.env', 'A=1', 0o600))
    .exits(0)
    .quiet();
  assert.equal(box.read(`${box.config}/env`), '# envshim: once\n\n# From ~/one.env\nA=1\n');
  box.envFile('');
  box
    .cli('import', 'one.env')
    .exits(0)
    .warns(/one\.env is private.*chmod 600/);
  box
    .cli('import', box.write('two.env', 'API_TOKEN=1'))
    .exits(0)
    .warns(/API_TOKEN looks secret/);
});

scenario('generated profiles give what bash gives, and can then go', (box) => {
  const check = (text: string): void => {
    box.envFile('');
    const profile = box.write('.profile', text);
    assert.deepEqual(box.cli('import', profile, '--json').exits(0).json.removable, [profile]);
    const shown = NAMES.map((name) => `"\${${name}+=$${name}}"`).join(' ');
    const fields = box
      .run(['/bin/bash', '-c', `A=${GIVEN.A} P=${GIVEN.P}\n${text}printf '%s\\n' ${shown}`])
      .out.split('\n');
    box
      .launch(GIVEN)
      .quiet()
      .has(Object.fromEntries(NAMES.map((name, at) => [name, fields[at] ? fields[at].slice(1) : undefined])));
  };
  forAll(shellLines, check, 12);
});

scenario("a profile's code, and what hangs on it, is skipped and left to the script", (box) => {
  const lines = ['export A=$(touch ran)', 'export B=$A/x', 'if true; then', '  export C=1', 'fi', 'export D=~/d'];
  box
    .cli('import', box.write('.profile', lines.join('\n')))
    .exits(0)
    .says(
      /line 1: .*needs a shell/,
      /line 2: B is built from A/,
      /line 4: only a shell/,
      /exports once watch=\S+\n +\. .*\.profile/,
    );
  box
    .launch()
    .quiet()
    .has({ A: undefined, B: undefined, C: undefined, D: `${box.home}/d` });
  assert.ok(!box.exists('ran'));
});

scenario('a source stays if its own reader, or the order of the lines, gives another value', (box) => {
  box.envFile('B=$C/b');
  const sources = [box.write('.profile', 'export A=/run/$UID'), box.write('.env', 'C=/c\nB=$C/b')];
  const result = box.cli('import', ...sources, '--json').exits(0);
  assert.equal(result.json.lines[0].result, 'skipped');
  assert.match(result.err, /keep ~\/\.env: .*B gets another value/);
  assert.deepEqual(result.json.removable, []);
});

scenario('a repeated name builds on itself, and a doubtful line says how it was read', (box) => {
  box
    .cli('import', box.write('.env', 'P=/a:$P\nP=/b:$P\nA=x#y\nexport B=x#y'))
    .exits(0)
    .says(/A: read as dotenv reads it/, /B: read as the env file reads it/);
  box.launch({ P: '/p' }).has({ P: '/b:/a:/p', A: 'x', B: 'x#y' });
});

scenario('a backslash is text for pam_env, and at the end of a comment', (box) => {
  box.write('.pam_environment', 'A=a\\b\n');
  box.write('.config/environment.d/a.conf', '# C:\\tools\\\nB=1\n');
  box.cli('import').exits(0);
  box.launch().has({ A: 'a\\b', B: '1' });
});

scenario('a dollar sign that names nothing stays text, and the report shows none of the value', (box) => {
  const values = { DB_PASSWORD: 'Xy7$kLm9secret', HASH: '$2b$10$abc', PW: 'pa$$word' };
  const lines = Object.entries(values).map((pair) => pair.join('='));
  const result = box.cli('import', box.write('.env', `${lines.join('\n')}\nA=1\nB=$A/b`));
  result.exits(0).says(/DB_PASSWORD: read as dotenv reads it/);
  assert.doesNotMatch(result.out + result.err, /kLm9/);
  box.launch().has({ ...values, B: '1/b' });
});

scenario('a line to which a shell gives another value is not written, and the recipe watches the file', (box) => {
  box
    .cli('import', box.write('.profile', 'export S=/run/user/$UID/x\nexport T=$S/t\nexport L=$SHLVL\nexport K=1'))
    .exits(0)
    .says(/line 1: S is built from UID/, /line 2: T is built/, /line 3: a shell gives L/, /watch=~\/\.profile\n/);
  box.launch().quiet().has({ S: undefined, T: undefined, L: undefined, K: '1' });
});

scenario("a PATH is skipped if it ends up without the system's programs", (box) => {
  box.cli('import', box.write('a.env', 'PATH=/opt/x')).says(/line 1: that PATH lacks/, /is unchanged/);
  box.cli('import', box.write('b.env', 'PATH=/opt/x\nPATH=$PATH:/bin')).says(/Added 2 lines/);
});

scenario("a startup file's lines can go, and the file stays", (box) => {
  const result = box.cli('import', box.write('.profile', 'export A=1'));
  result.says(/lines can go.*The file stays/);
  assert.doesNotMatch(result.out, /These can go/);
});

scenario("a shell file's own variables stay out, unless an exported one is built from them", (box) => {
  box.write('x.sh', 'pw=secret\ntop=/top\nsub=$top/sub\nexport A=$sub\nB=1\nexport B\nPATH=/a:$PATH\nunset pw\n');
  const { lines, removable } = box.cli('import', 'x.sh', '--json').exits(0).json;
  assert.deepEqual([lines[0].reason, removable], ['the file does not export pw', []]);
  assert.doesNotMatch(box.read(`${box.config}/env`), /pw/);
  box.launch().has({ A: '/top/sub', B: '1', PATH: `/a:${box.env.PATH}` });
  box.write('all.sh', 'set -a\nC=1\nexport D=1\n');
  box.write('list.sh', 'E=1\n');
  box.cli('import', 'all.sh', 'list.sh').exits(0);
  box.launch().has({ C: '1', E: '1' });
});

for (const [file, text, expected] of [
  ['x.sh', '#!/bin/sh -a\nA=1\nexport B=1', 'A B'],
  ['x.sh', 'set -e -a\nA=1\nset +a\nB=1', 'A'],
  ['x.sh', 'A=1\n(export A)\nexport B=1', 'B'],
  ['x.sh', 'echo "one\nexport A=1\n"\nexport B=1', 'B'],
  ['x.sh', 'true && # why\n\nexport A=1\nexport B=1', 'B'],
  ['x.sh', 'echo {\nexport A=1', 'A'],
  ['x.sh', 'export A=1\nfi\nexport B=1', 'A'],
  ['.env', "it's a note\nA=it's\nsee (this)\nif true; then\nB=(1\nfi\nBob's\ncat <<'E'\nC=1\nE\nD=1", 'A D'],
])
  scenario(`of ${JSON.stringify(text)} in ${file}, import takes ${expected}`, (box) => {
    const { lines } = box.cli('import', box.write(file, `${text}\n`), '--json').json;
    assert.equal(lines.flatMap(({ name, result }) => (result === 'imported' ? name : [])).join(' '), expected);
  });

scenario('a conflict over a list says how to add the entry', (box) => {
  box.envFile('PATH=/a:$PATH');
  box.write('more.conf', 'PATH=/b:$PATH\n');
  assert.match(box.cli('import', 'more.conf', '--json').json.lines[0].reason, /envshim set --prepend PATH=FOLDER/);
});

scenario('a folder with nothing to import is named', (box) => {
  box.write('project/.env', 'A=1\n');
  box
    .cli('import', box.path('project'))
    .exits(0)
    .says(/no \*\.conf file in .*project to import/);
});
