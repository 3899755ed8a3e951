import assert from 'node:assert/strict';
import { rmdirSync } from 'node:fs';
import { onBothLaunchers, scenario } from '../support/sandbox.ts';

const LOCAL = '.config/envshim.local';

onBothLaunchers('the local file comes after env and before the script', (box) => {
  box.envFile('A=shared\nB=shared\nC=shared');
  box.write(LOCAL, 'A=$A-local\nunset C', 0o600);
  box.script('echo SEEN=$A');
  box.launch().quiet().has({ A: 'shared-local', B: 'shared', C: undefined, SEEN: 'shared-local' });
});

scenario('it lies beside the folder, whatever that is, and is enough by itself', (box) => {
  rmdirSync(box.config);
  box.write(LOCAL, 'A=alone');
  box.launch().quiet().has({ A: 'alone' });
  box.write('repository/envshim/env', 'B=1');
  box.write('repository/envshim.local', 'A=wrong');
  box.link(box.config, box.path('repository/envshim'));
  box.launch().quiet().has({ A: 'alone', B: '1' });
  box.write('work.local', 'A=work');
  for (const folder of ['work', 'work/']) box.launch({ ENVSHIM_CONFIG: `${box.home}/${folder}` }).has({ A: 'work' });
});

scenario('a local file that others can write is not used', (box) => {
  box.envFile('A=shared');
  box.write(LOCAL, 'A=local', 0o666);
  box
    .launch()
    .has({ A: 'shared' })
    .warns(/envshim\.local/);
});

scenario('once and the cache notice the local file', (box) => {
  box.script('# envshim: once cache=1h\necho SEEN=${A:-none}');
  const session = box.launch().has({ SEEN: 'none' }).variables;
  box.write(LOCAL, 'A=1');
  const later = box.launch(session).has({ SEEN: '1' }).variables;
  box.write(LOCAL, '');
  box.launch(later).has({ A: undefined, SEEN: 'none' });
});

scenario('why, explain and doctor name the local file', (box) => {
  box.envFile('A=shared\nB=1');
  box.write(LOCAL, '# mine\nA=$TYPO/local');
  box.cli('why', 'A').says(/envshim\.local:2/);
  assert.deepEqual(
    box.cli('explain', '--json').json.variables.map(({ files }) => files),
    [[`${box.config}/env`, box.path(LOCAL)], [`${box.config}/env`]],
  );
  box.cli('doctor').says(/envshim\.local:2: TYPO is not set/);
});
