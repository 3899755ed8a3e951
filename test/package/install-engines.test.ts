import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { dirname } from 'node:path';
import { ROOT } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

const ABLE = ['18.19.0', '19.0.0', '20.0.0', '21.0.0', '22.0.0', '24.0.0', process.versions.node];
const UNABLE = ['12.22.9', '16.20.2', '18.18.2'];

scenario('engines leaves out the Node versions that cannot run the package', (box) => {
  const cwd = dirname(box.write('project/package.json', box.read(`${ROOT}/package.json`)));
  const npmAccepts = (version) => {
    const query = `:root:semver(${version}, :attr(engines, [node]))`;
    return JSON.parse(execFileSync('npm', ['query', '--prefix', cwd, query], { cwd, encoding: 'utf8' })).length > 0;
  };
  assert.deepEqual([...ABLE, ...UNABLE].filter(npmAccepts), ABLE);
});

scenario('the command line names a Node that engines leaves out', () => {
  const posingAs = (version) => {
    const code = `Object.defineProperty(process, 'version', { value: 'v${version}' });
      Object.defineProperty(process.versions, 'node', { value: '${version}' });
      require(process.argv[1]);`;
    return spawnSync(process.execPath, ['-e', code, `${ROOT}/bin/envshim-cli.cjs`, 'help'], { encoding: 'utf8' });
  };
  for (const version of UNABLE) {
    const { status, stderr } = posingAs(version);
    assert.equal(status, 1);
    assert.match(stderr, new RegExp(`^envshim: this command needs Node 18.19 .* is v${version}: install [^\\n]*\\n$`));
  }
  for (const version of ABLE) assert.equal(posingAs(version).status, 0);
});
