import { dirname, join, resolve } from 'node:path';
import { STANDARD_DIRECTORIES } from '../../launch/program/search.ts';
import { FOLDERS_UNIT, type OWN_UNITS, PATH_UNIT, PUBLISH_SERVICE, UNIT_MARK } from '../../machine/systemd.ts';
import { PACKAGED_LAUNCHER } from '../../package-files.ts';
import { realPath } from '../../user/paths.ts';
import { places } from '../../user/places.ts';

const HEADING = `${UNIT_MARK}1. "envshim remove --all" takes it out.`;

/**
 * Gets the launcher and Node's folder. A version manager may delete both, and then those on the manager's PATH serve.
 * Without any, it says so once and stops watching.
 */
const START = [
  `PATH="$2:$PATH:${STANDARD_DIRECTORIES.join(':')}"`,
  'for envshim in "$1" envshim',
  'do command -v "$envshim" >/dev/null && exec "$envshim" publish --if-changed',
  'done',
  `echo "$1 is gone, so saves are not published (run envshim setup systemd, or delete ${PATH_UNIT})"`,
  `exec systemctl --user --no-block stop ${PATH_UNIT}`,
].join('; ');

/** Undefined if a path cannot be written in a unit. */
export function unitTexts(): Record<(typeof OWN_UNITS)[number], string> | undefined {
  const { script, envFile, localFile, state } = places();
  const config = resolve(localFile.replace(/\.local$/, ''));
  const files = [envFile, script, localFile].map((file) => resolve(file));
  // A watch on a file misses a link that is re-pointed. The folder shows that, and the history each run of sync or adopt.
  const folders = [`${config}/`, join(state, 'history')];
  const command = ['-c', START, 'sh', realPath(PACKAGED_LAUNCHER), dirname(process.execPath)];
  if ([...files, ...folders, ...command].some((text) => /\p{Cc}/u.test(text))) return undefined;

  const service = `${HEADING}
[Unit]
Description=Publish envshim's files after a save
StartLimitIntervalSec=0

[Service]
Type=oneshot
Environment=${quoted(`ENVSHIM_CONFIG=${config}`)} ${quoted(`XDG_STATE_HOME=${dirname(state)}`)}
# A broken edit goes to envshim's problem log, and is no failure of this unit.
ExecStart=-/bin/sh ${command.map((word) => quoted(word).replace(/\$/g, '$$$$')).join(' ')}
# An agent that the script starts lives on.
KillMode=process
`;
  // At any event in the folder of a missing file, systemd renews all of a unit's watches and drops what they had seen.
  // That loses a save by rename, unless the folder has a unit of its own.
  return {
    [PATH_UNIT]: `${pathUnit('files', `Wants=${FOLDERS_UNIT}`, files)}\n[Install]\nWantedBy=default.target\n`,
    [FOLDERS_UNIT]: pathUnit('folders', `PartOf=${PATH_UNIT}`, folders),
    [PUBLISH_SERVICE]: service,
  };
}

function pathUnit(what: string, dependency: string, watched: readonly string[]): string {
  return `${HEADING}
[Unit]
Description=Watch envshim's ${what}
${dependency}
StartLimitIntervalSec=0

[Path]
${watched.map((path) => `PathChanged=${withoutSpecifiers(path)}`).join('\n')}
Unit=${PUBLISH_SERVICE}
TriggerLimitIntervalSec=0
`;
}

function quoted(text: string): string {
  return `"${withoutSpecifiers(text).replace(/["\\]/g, '\\$&')}"`;
}

function withoutSpecifiers(text: string): string {
  return text.replaceAll('%', '%%');
}
