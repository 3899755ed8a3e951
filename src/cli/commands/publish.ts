import { publishSaves } from '../../env-file/follow-saves.ts';
import { publishNow, type ServiceUpdate } from '../../env-file/services.ts';
import { reasonNotToLoad } from '../../launch/load.ts';
import { contextFor } from '../../user/loading.ts';
import type { Options } from '../catalogue.ts';
import { complain, row, say, sayJson } from '../output.ts';

export default async function publish({ target, dryRun = false, json, ifChanged }: Options): Promise<number> {
  const context = contextFor(target);
  // A profile that the script sources may well call this command.
  const reason = reasonNotToLoad(context);
  if (reason) {
    if (json) sayJson({ dryRun, published: [], unset: [], leftOut: [], stillSet: [], keptByBus: [], desktops: [] });
    else complain(`nothing is published, because ${reason}`);
    return 0;
  }

  if (ifChanged && !dryRun && !json) {
    const { problems, hasFailed } = await publishSaves(target);
    for (const problem of problems) complain(problem);
    return hasFailed ? 1 : 0;
  }

  const update = await publishNow(context, { dryRun });
  const { published, unset, leftOut, stillSet, keptByBus, desktops, problems, hasFailed } = update;
  for (const problem of problems) complain(problem);
  for (const name of hasFailed ? [] : leftOut)
    complain(`${name}: left out, because systemd refuses its name or its value`);
  if (json) sayJson({ dryRun, published, unset, leftOut, stillSet, keptByBus, desktops });
  else if (!hasFailed) report(update, dryRun);
  return hasFailed ? 1 : 0;
}

function report({ published, unset, stillSet, keptByBus, desktops }: ServiceUpdate, dryRun: boolean): void {
  if (published.length > 0) say(row('publish', 9, published.join(' ')));
  if (unset.length > 0) say(row('unset', 9, `${unset.join(' ')}${keptByBus.length > 0 ? ' (in systemd)' : ''}`));
  if (stillSet.length > 0)
    say(row('remain', 9, stillSet.join(' '), 'systemd has these from elsewhere, such as environment.d'));
  if (keptByBus.length > 0)
    say(row('remain', 9, keptByBus.join(' '), 'D-Bus cannot unset these before the next login'));
  if ([published, unset, stillSet, keptByBus].flat().length > 0)
    say(dryRun ? 'This was a dry run; nothing was changed.' : 'Services that start from now on get this.');
  else if (desktops.length === 0) say('There is nothing to publish.');
  for (const desktop of desktops) say(`Programs that ${desktop} starts from now on get the present values.`);
}
