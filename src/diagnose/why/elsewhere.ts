// The places beside envshim's files that set a variable.

import { basename, join } from 'node:path';
import { readEnvironmentD } from '../../formats/environment-d.ts';
import { readEtcEnvironment, readPamEnvironment } from '../../formats/pam.ts';
import type { Statement } from '../../formats/template.ts';
import { toBytes, toText } from '../../hosts/node/bytes.ts';
import { endBySignal } from '../../hosts/node/signals.ts';
import { baseDirectory } from '../../launch/base/directories.ts';
import { Helpers } from '../../launch/session/helpers.ts';
import { parseShownEnvironment } from '../../launch/session/systemd.ts';
import { isInHome } from '../../plan/permissions.ts';
import { readShellFile, type ShellFile, withSourced } from '../../shell/files.ts';
import type { PlacedAssignment } from '../../shell/reader/read.ts';
import { everyStartupFile } from '../../shell/startup-files.ts';
import { contextFor } from '../../user/loading.ts';
import { matching, realPath } from '../../user/paths.ts';
import { places } from '../../user/places.ts';
import { type Line, linesSetting } from '../setting-lines.ts';

const MANAGER_LIMIT_MS = 1500;

export interface Place extends Line {
  kind: 'pam_env' | 'environment.d' | 'profile';
}

/** Every startup file, and what it sources. */
export function readProfiles(): ShellFile[] {
  return withSourced(everyStartupFile().map(({ path }) => path));
}

/** In the order of a login. `decisive` is the line that has the last word in envshim's files, which a profile may share. */
export function otherPlaces(name: string, profiles: readonly ShellFile[], decisive: Line | undefined): Place[] {
  const { home } = places();
  const config = baseDirectory(process.env.XDG_CONFIG_HOME, home, '.config') as string;
  const inPam = [
    ...statementsIn('/etc/security/pam_env.conf', readPamEnvironment, name),
    ...['/etc/environment', '/etc/default/locale'].flatMap((path) => statementsIn(path, readEtcEnvironment, name)),
    ...statementsIn(join(home, '.pam_environment'), readPamEnvironment, name),
  ];
  const inEnvironmentD = environmentDFiles(config).flatMap((path) => statementsIn(path, readEnvironmentD, name));
  const inProfiles = profiles
    .flatMap((file) => linesSetting(name, file))
    .filter(({ shell }) => !shell?.assignments.every((each) => staysInFunction(each, shell.file)))
    .filter(({ file, line }) => line !== decisive?.line || realPath(file) !== realPath(decisive.file));
  return [
    ...inPam.map((line): Place => ({ kind: 'pam_env', ...line })),
    ...inEnvironmentD.map((line): Place => ({ kind: 'environment.d', ...line })),
    ...inProfiles.map((line): Place => ({ kind: 'profile', ...line })),
  ];
}

/** As in bash-completion's helpers. One of the user's own functions may well start a program with the value. */
function staysInFunction({ name, scope, command }: PlacedAssignment, file: ShellFile): boolean {
  const around = command.blocks.findLast(({ kind }) => kind === 'function');
  if (!around) return false;
  if (scope === 'command') return !isInHome(file.path);
  return file.assignments.some(
    (each) => each.name === name && each.scope === 'local' && each.command.blocks.includes(around),
  );
}

/** What systemd gives a service that starts now: null for no value, and undefined if no user manager answers. */
export async function valueInUserManager(name: string): Promise<string | null | undefined> {
  const helpers = new Helpers(contextFor(), MANAGER_LIMIT_MS);
  const answer = await helpers.systemctl(['show-environment']);
  if (helpers.interruptedBy !== undefined) endBySignal(helpers.interruptedBy);
  if ('cause' in answer) return undefined;
  const value = parseShownEnvironment(answer.output(1)).get(toBytes(name));
  return value === undefined ? null : toText(value);
}

/** Of two files with one name, systemd reads only that in the folder of higher rank. */
function environmentDFiles(config: string): string[] {
  const folders = ['/usr/lib', '/usr/local/lib', '/run', '/etc', config];
  const paths = folders.flatMap((folder) => matching(join(folder, 'environment.d/*.conf')));
  const byName = new Map(paths.map((path) => [basename(path), path]));
  return [...byName.keys()].sort().flatMap((name) => byName.get(name) ?? []);
}

function statementsIn(file: string, read: (text: string) => Statement[], name: string): Line[] {
  const text = readShellFile(file)?.text ?? '';
  return read(text)
    .filter((statement) => 'name' in statement && statement.name === name)
    .map(({ line }) => ({ file, line, text: text.split('\n')[line - 1]?.trim() ?? '' }));
}
