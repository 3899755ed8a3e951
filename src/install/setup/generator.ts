import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { GENERATOR_NAME } from '../../launch/session/generator-link.ts';
import { hasSystemd, installedGenerator, isSystemdRunning } from '../../machine/systemd.ts';
import { isWritable, nearestExisting } from '../../plan/permissions.ts';
import type { Plan } from '../../plan/plan.ts';
import { realPlace } from '../../user/paths.ts';
import { planCopy } from '../shims/launcher-copies.ts';
import { FOR_EVERYONE } from '../shims/place.ts';
import { leftForRoot, type PartResult } from './part.ts';

export const GENERATOR_LINK = join('/usr/local/lib/systemd/user-environment-generators', GENERATOR_NAME);

const EFFECT =
  'services and desktops that systemd starts get the variables after a reboot, or if they start after "systemctl --user daemon-reload"';
const NO_EFFECT_YET = 'services get the variables once the machine boots with systemd';

/** Plans the link by which systemd's user manager runs the launcher, unless a package or an earlier run made one. */
export function planGenerator(plan: Plan, { maySudo }: { maySudo: boolean }): PartResult {
  const part = 'systemd';
  if (!hasSystemd()) return { part, state: 'absent', message: 'systemd is not installed', advice: [] };

  const found = installedGenerator();
  if (found?.state === 'ok') {
    plan.changes.push({ action: 'keep', path: found.path });
  } else if (found && (found.state === 'masked' || realPlace(found.path) !== realPlace(GENERATOR_LINK))) {
    const advice = { problem: `${found.path} is ${found.state}`, remedy: 'remove it, then run: envshim setup systemd' };
    return { part, state: 'left', message: 'systemd cannot run the generator', advice: [advice] };
  } else if (maySudo || isWritable(nearestExisting(dirname(GENERATOR_LINK)))) {
    const copy = planRootsCopy(plan);
    const place = plan.locate(GENERATOR_LINK, { mode: 0o755 });
    if (plan.disk.linkAt(place) !== copy) plan.link(place, copy);
  } else {
    return leftForRoot(part, dirname(GENERATOR_LINK));
  }
  return { part, state: 'set up', message: isSystemdRunning() ? EFFECT : NO_EFFECT_YET, advice: [] };
}

/** Every account runs the generator, so it shares the desktops' copy only where that is root's. */
function planRootsCopy(plan: Plan): string {
  const isRoots = statSync(nearestExisting(FOR_EVERYONE)).uid === 0;
  return planCopy(plan, isRoots ? join(FOR_EVERYONE, GENERATOR_NAME) : GENERATOR_LINK);
}
