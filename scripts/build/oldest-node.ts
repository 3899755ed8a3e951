import { join } from 'node:path';
import type { BuildOptions, Plugin } from 'esbuild';
import { ROOT } from './places.ts';

const POLYFILLS = join(ROOT, 'src/hosts/node/polyfills');

/** Each stand-in lists its exports, so the build fails when a library starts to import something more. */
const standIns: Plugin = {
  name: 'stand-ins for built-in modules',
  setup(build) {
    build.onResolve({ filter: /^node:(events|stream|util)$/ }, ({ path, kind, importer }) =>
      kind === 'import-statement' && /node_modules\/(execa|@clack)\//.test(importer)
        ? { path: join(POLYFILLS, `${path.slice('node:'.length)}.ts`) }
        : undefined,
    );
  },
};

/** What lets a bundle run on every Node that `engines` names. */
export const FOR_OLDEST_NODE: BuildOptions = {
  platform: 'node',
  target: 'node18.19',
  inject: [join(POLYFILLS, 'arrays.ts')],
  plugins: [standIns],
};
