import assert from 'node:assert/strict';
import { onBothLaunchers, scenario } from '../support/sandbox.ts';

const CODE =
  'echo >> ~/runs; export EDITOR=nvim FLAGS="$FLAGS -g" MANPATH=/m MINE=script NONE=script OWN=1; unset PAGER';

onBothLaunchers('under env-wins the script extends a value, and cannot replace it', (box) => {
  box.envFile('EDITOR=vi\nFLAGS=-O2\nPAGER=less\nMANPATH=/env:/more\nunset NONE');
  box.write('.config/envshim.local', 'MINE=local');
  box.script(`# envshim: exports env-wins cache=1h\n${CODE}`);
  const expected = { EDITOR: 'vi', FLAGS: '-O2 -g', PAGER: 'less', MANPATH: '/m', MINE: 'local', OWN: '1' };
  for (const _ of ['fresh', 'cached'])
    box
      .launch()
      .quiet()
      .has({ ...expected, NONE: undefined });
  assert.equal(box.runs, 1);
});

scenario('without env-wins the script has the last word', (box) => {
  box.envFile('EDITOR=vi\nPAGER=less');
  box.script(`# envshim: exports\n${CODE}`);
  box.launch().has({ EDITOR: 'nvim', PAGER: undefined });
});

scenario('explain does not credit the script with a value that was overruled', (box) => {
  box.envFile('EDITOR=vi');
  box.script('# envshim: exports env-wins\nexport EDITOR=nano');
  const [{ value, files }] = box.cli('explain', '--json').json.variables;
  assert.deepEqual([value, files], ['vi', [`${box.config}/env`]]);
});
