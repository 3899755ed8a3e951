import { ROOT } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

const { MODEL_SEED = '2026', MODEL_STORIES = '280' } = process.env;

scenario(
  'any story of syncs, edits, adoptions, restores, kills and setups loses nothing, settles, and unwinds',
  (box) => {
    const explore = ['node', '--import', 'tsx', 'test/links/model/explore.ts', MODEL_SEED, MODEL_STORIES];
    box.run(explore, { cwd: ROOT, env: { PATH: box.tools, SHELL: '/bin/bash' }, timeout: undefined }).exits(0);
  },
);
