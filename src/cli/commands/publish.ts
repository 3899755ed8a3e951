import { execa } from 'execa';
import { reasonNotToLoad } from '../../launch/load.ts';
import { publish as publishNames } from '../../launch/session/publish.ts';
import { withLock } from '../../links/plan/lock.ts';
import { targetOf } from '../../machine/programs.ts';
import { endBySignal } from '../../node/signals.ts';
import type { Options } from '../catalogue.ts';
import { contextFor, hasFailed, passOnWarnings } from '../loading.ts';
import { complain, row, say, sayJson } from '../output.ts';
import { planPublication, readPublished, savePublished } from '../publication.ts';

const SYSTEMCTL_LIMIT_MS = 2000;

export default async function publish(options: Options): Promise<number> {
  // A profile that the script sources may well call this command.
  const reason = reasonNotToLoad(contextFor());
  if (!reason) return withLock(() => publishAlone(options));
  if (options.json) sayJson({ dryRun: options.dryRun ?? false, published: [], unset: [], leftOut: [] });
  else complain(`nothing is published, because ${reason}`);
  return 0;
}

async function publishAlone({ target, dryRun = false, json }: Options): Promise<number> {
  const earlier = readPublished();
  const { context, environment, accepted, refused, gone } = await planPublication(target, earlier);
  // After a failed load every variable would seem to be gone.
  const signal = dryRun || hasFailed(context) ? undefined : await publishNames(context, environment, accepted);
  if (signal !== undefined) endBySignal(signal);
  passOnWarnings(context);
  if (hasFailed(context)) {
    if (json) sayJson({ dryRun, published: [], unset: [], leftOut: refused });
    return 1;
  }

  const isUnset = dryRun || (await unsetInSystemd(gone));
  if (!dryRun) savePublished(isUnset ? accepted : [...accepted, ...gone]);
  for (const name of refused) complain(`${name}: left out, because systemd refuses its name or its value`);
  const unset = isUnset ? gone : [];
  if (json) sayJson({ dryRun, published: accepted, unset, leftOut: refused });
  else report(accepted, unset, dryRun);
  return isUnset ? 0 : 1;
}

/** D-Bus has no way to unset a variable. */
async function unsetInSystemd(names: readonly string[]): Promise<boolean> {
  const systemctl = targetOf('systemctl');
  if (names.length === 0 || !systemctl) return true;
  const { failed } = await execa(systemctl, ['--user', 'unset-environment', ...names], {
    stdio: 'ignore',
    timeout: SYSTEMCTL_LIMIT_MS,
    killSignal: 'SIGKILL',
    reject: false,
  });
  if (failed) complain(`systemd did not unset ${names.join(', ')} (check "systemctl --user show-environment")`);
  return !failed;
}

function report(published: readonly string[], unset: readonly string[], dryRun: boolean): void {
  if (published.length > 0) say(row('publish', 9, published.join(' ')));
  if (unset.length > 0) say(row('unset', 9, unset.join(' ')));
  if (published.length + unset.length === 0) say('There is nothing to publish.');
  else say(dryRun ? 'This was a dry run; nothing was changed.' : 'Services that start from now on get this.');
}
