// The line by which setup turns `live` on. It goes in the local file: desktops differ between machines, and env may be a repository's.

import type { Bytes } from '../../launch/base/system.ts';
import { Configuration } from '../../launch/config/configuration.ts';
import { LIVE_DESKTOPS } from '../../launch/config/settings.ts';
import type { Run } from '../../plan/history.ts';
import { isInHome } from '../../plan/permissions.ts';
import type { Plan } from '../../plan/plan.ts';
import { exclusionOf } from '../../plan/repository.ts';
import { contextFor } from '../../user/loading.ts';
import { linkAt } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { describeError, Refusal } from '../../user/refusal.ts';
import { encodeLike, NEW_ENV_FILE_MODE, readUserFile, type UserFile } from '../../user/user-file.ts';
import { findCopies, refreshCopy } from '../shims/launcher-copies.ts';
import type { Advice } from '../shims/login-advice.ts';
import { openStartupFile } from './startup-file.ts';

const MARK = '# by envshim setup';
const OUR_LINE = new RegExp(`^# envshim: live=(\\S+) ${MARK}(?:\\n|$)`, 'm');

/** Returns what is left for the user, if the file cannot take the line. */
export function planLive(plan: Plan, desktops: readonly string[], history: readonly Run[]): Advice[] {
  const { live } = new Configuration(contextFor()).settings;
  const lacking = desktops.filter((name) => !live.includes(name));
  if (lacking.length === 0) return [];
  try {
    const file = openLocalFile();
    const wanted = [...(OUR_LINE.exec(file.text)?.[1]?.split(',') ?? []), ...lacking];
    // One mistyped name would void the whole setting.
    const setting = `live=${LIVE_DESKTOPS.filter((name) => wanted.includes(name)).join(',')}`;
    for (const { realPath, content, mode } of exclusionOf(file.realPath))
      plan.write(plan.locate(realPath), content, { mode }, 'so that git leaves out envshim.local');
    planText(plan, file, `# envshim: ${setting} ${MARK}\n${file.text.replace(OUR_LINE, '')}`, setting);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return [{ problem: describeError(error), remedy: `add the line "# envshim: live=${lacking.join(',')}" to env` }];
  }
  // The hook of an older launcher would warn of a setting that it does not know.
  for (const copy of findCopies([], history).filter(isInHome)) refreshCopy(plan, copy);
  return [];
}

/** A `live` that the user wrote stays. */
export function planLiveTakeOut(plan: Plan): void {
  const { localFile } = places();
  try {
    if (!OUR_LINE.test(readUserFile(localFile).text)) return;
    const file = openLocalFile();
    const rest = file.text.replace(OUR_LINE, '');
    if (rest === '' && linkAt(localFile) === undefined) plan.remove(file.realPath);
    else planText(plan, file, rest, 'without live');
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    plan.changes.push({ action: 'skip', path: localFile, reason: error.message });
  }
}

function openLocalFile(): UserFile {
  const { localFile } = places();
  const file = readUserFile(localFile);
  const { obstacle } = openStartupFile(localFile);
  // UTF-16 is no text to a shell, but will do here.
  if (obstacle?.includes('read-only')) throw new Refusal(`${shown(localFile)}: ${obstacle}`);
  return file;
}

function planText(plan: Plan, file: UserFile, text: Bytes, reason: string): void {
  const attributes = file.stored ? openStartupFile(file.realPath).attributes : { mode: NEW_ENV_FILE_MODE };
  plan.write(plan.locate(file.realPath), encodeLike(file, text), attributes, reason);
}
