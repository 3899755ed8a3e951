import { cpSync, readdirSync, symlinkSync } from 'node:fs';
import { ROOT } from '../support/machine.ts';

/** The sources, as a fresh clone has them. */
export function copyCheckout(box) {
  const checkout = box.path('../checkout');
  cpSync(ROOT, checkout, {
    recursive: true,
    filter: (path) => !/^\/(node_modules|build|dist|\.git|bin\/envshim)$/.test(path.slice(ROOT.length)),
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
