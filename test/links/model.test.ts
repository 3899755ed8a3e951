import { ROOT } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

const { MODEL_SEED = '2026', MODEL_STORIES = '400' } = process.env;

scenario('any story of syncs, edits, adoptions and restores spares the repository, settles, and unwinds', (box) => {
  const explore = ['node', '--import', 'tsx', 'test/links/model/explore.ts', MODEL_SEED, MODEL_STORIES];
  box.run(explore, { cwd: ROOT, env: { PATH: box.tools }, timeout: undefined }).exits(0);
});
