import assert from 'node:assert/strict';
import { readdirSync, statSync } from 'node:fs';
import { onBothLaunchers } from '../support/sandbox.ts';

const SCRIPT = '# envshim: exports cache=1h\necho >> ~/runs\nexport EDITOR=vi LIST=x:$LIST';
const cacheFile = (box) => box.path(`.cache/envshim/${readdirSync(box.path('.cache/envshim'))[0]}`);

onBothLaunchers('a hit runs nothing, and only changes are stored, privately', (box) => {
  box.script(SCRIPT);
  for (const OTHER of ['private-one', 'private-two']) box.launch({ OTHER }).quiet().has({ EDITOR: 'vi', OTHER });
  assert.equal(box.runs, 1);
  assert.doesNotMatch(box.read(cacheFile(box)), /private-/);
  assert.equal(statSync(cacheFile(box)).mode & 0o777, 0o600);
});

onBothLaunchers('an entry serves only the environment that it was made for, beside others', (box) => {
  box.script(SCRIPT);
  for (let round = 0; round < 2; round++) {
    box.launch({ EDITOR: 'vi', LIST: 'a' }).has({ EDITOR: 'vi', LIST: 'x:a' });
    box.launch({ LIST: 'a' }).has({ EDITOR: 'vi', LIST: 'x:a' });
    box.launch({ LIST: 'b' }).has({ LIST: 'x:b' });
  }
  assert.equal(box.runs, 3);
});

onBothLaunchers('run renews the entry, and a failure stores none', (box) => {
  box.script('# envshim: cache=1h\necho A=$(cat ~/value); [ -s ~/value ]');
  box.write('value', '');
  box.launch().has({ A: '' });
  box.write('value', '1');
  box.launch().has({ A: '1' });
  box.write('value', '2');
  box.launch().has({ A: '1' });
  box.cli('run', 'app', '/dev/null');
  box.launch().has({ A: '2' });
});

onBothLaunchers('an expired entry serves when the script is killed', (box) => {
  box.script('# envshim: cache=1ms\n[ -e ~/broken ] && kill -9 $$\necho A=1');
  box.launch();
  box.write('broken', '');
  box
    .launch()
    .has({ A: '1' })
    .warns(/with its cached result/);
});

onBothLaunchers('a damaged entry is ignored, and an unwritable cache costs a warning', (box) => {
  box.script(SCRIPT);
  box.launch();
  const whole = box.read(cacheFile(box));
  for (const damaged of [whole.replace('"vi"', '"ed"'), whole.replace(/(.*)"vi"/, '$1"ed"'), whole.slice(0, -9)]) {
    box.write(cacheFile(box), damaged);
    box.launch().quiet().has({ EDITOR: 'vi' });
  }
  assert.equal(box.runs, 4);
  box
    .launch({ XDG_CACHE_HOME: box.write('file', '') })
    .has({ EDITOR: 'vi' })
    .warns(/cannot store the cache/);
});

onBothLaunchers('many launches at once each get the whole value', (box) => {
  box.script('# envshim: cache=1ms\nprintf "A=%050000d\\n" 1');
  box.shim('printenv');
  const { out } = box.bash('for n in {1..12}; do printenv A | wc -c & done; wait').quiet();
  assert.equal(out, '50001\n'.repeat(12));
});

onBothLaunchers('a result made in a project serves only there, and one made at home everywhere', (box) => {
  box.script('# envshim: exports cache=1h\necho >> ~/runs\nexport A=$(cat version 2>/dev/null || echo default)');
  box.write('project/version', '7');
  const launchIn = (folder: string) => box.run(['app', '/proc/self/environ'], { cwd: box.path(folder) });
  for (const folder of ['project', 'project']) launchIn(folder).has({ A: '7' });
  for (const folder of ['.', '/', '.config']) launchIn(folder).has({ A: 'default' });
  assert.equal(box.runs, 2);
});

onBothLaunchers('the stored values are deleted when cache is taken out, and by remove --all', (box) => {
  for (const end of [() => box.script('echo A=1') && box.launch(), () => box.cli('remove', '--all')]) {
    box.script(SCRIPT);
    box.launch();
    assert.equal(readdirSync(box.path('.cache/envshim')).length, 1);
    end();
    assert.deepEqual(
      readdirSync(box.path('.cache/envshim')).filter((name) => name.startsWith('script-')),
      [],
    );
  }
});
