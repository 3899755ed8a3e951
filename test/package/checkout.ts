import { cpSync, readdirSync, symlinkSync } from 'node:fs';
import { ROOT } from '../support/machine.ts';

/** The sources, as a fresh clone has them. */
export function copyCheckout(box) {
  const checkout = box.path('../checkout');
  cpSync(ROOT, checkout, {
    recursive: true,
    filter: (path) => !/^\/(node_modules|build|dist|release|\.git|bin\/envshim)$/.test(path.slice(ROOT.length)),
  });
  return checkout;
}

/** The same with the dependencies and the compiled engine, so that it builds in seconds. */
export function copyPreparedCheckout(box) {
  const checkout = copyCheckout(box);
  symlinkSync(`${ROOT}/node_modules`, `${checkout}/node_modules`);
  for (const name of readdirSync(`${ROOT}/build`).filter((each) => each.startsWith('engine-')))
    cpSync(`${ROOT}/build/${name}`, `${checkout}/build/${name}`, { recursive: true });
  return checkout;
}

/** The machine's own settings and cache for npm, without what `npm test` says about this checkout. */
export function npmEnvironment() {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|command|config_(local_|global_)?prefix)/.test(name),
  );
  return { ...Object.fromEntries(own), npm_config_prefer_offline: 'true', npm_config_audit: 'false' };
}
