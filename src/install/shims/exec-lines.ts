// The `Exec=` line of a session file: which desktop it starts, and how to make it pass through envshim.

import { basename } from 'node:path';
import { quoteIfNeeded } from '../../hosts/node/bytes.ts';
import { withoutVersion } from '../../launch/base/paths.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { nameSet } from '../../launch/script/shells/shell.ts';
import { readShell } from '../../shell/reader/read.ts';
import { programOf, textOf } from '../../shell/reader/words.ts';

/** These start the desktop that a later word names. With each go its flags that take the next word. */
const WRAPPERS = new Map(
  Object.entries({
    env: '-u --unset -C --chdir -a --argv0',
    exec: '-a',
    command: '',
    nohup: '',
    setsid: '',
    nice: '-n --adjustment',
    ionice: '-c --class -n --classdata',
    chrt: '',
    taskset: '',
    stdbuf: '-i -o -e',
    'dbus-run-session': '--config-file --dbus-daemon',
    'dbus-launch': '',
    'ssh-agent': '-a -E -O -P -t',
    'systemd-cat': '-t --identifier -p --priority --stderr-priority --level-prefix --namespace',
    'systemd-inhibit': '--what --who --why --mode',
    'systemd-run': '-u --unit -p --property -E --setenv --slice --description --service-type --working-directory',
    'seatd-launch': '-l',
    'ck-launch-session': '',
    'prime-run': '',
    gamemoderun: '',
  }).map(([name, flags]) => [name, flags.split(' ')]),
);

/** A shim of one of these would catch each use of it on the machine. */
const TOOLS = nameSet(`
  envshim systemctl loginctl busctl gdbus dbus-send dbus-update-activation-environment sudo doas su runuser pkexec
  python pypy perl ruby node lua luajit guile sbcl java emacs busybox flatpak snap nix guix docker podman distrobox
  toolbox bwrap firejail flock timeout time xargs tee cat logger sleep test true false echo kill ssh tmux screen`);

/** As it is written there. Undefined if the line starts only a tool or a script's interpreter. */
export function desktopIn(command: string): string | undefined {
  return programIn(wordsOf(command));
}

/** The line for `words`, which go through envshim, while `test` finds it there, and for `otherwise` afterwards. */
export function withFallback(test: string, words: readonly string[], otherwise: readonly string[]): string {
  const exec = (command: readonly string[]): string => `exec ${command.map(quoteIfNeeded).join(' ')}`;
  return `/bin/sh -c ${quoteForExec(`${test} && ${exec(words)}; ${exec(otherwise)}`)}`;
}

/** A file's own escapes come off first. The rest is quoted as in a shell. */
export function wordsOf(command: string): string[] {
  const line = command.replace(/\\\\|%%|\\s/g, (escaped) => (escaped === '\\s' ? ' ' : escaped.charAt(0)));
  const words = line.match(/(?:"(?:\\.|[^"\\])*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) =>
    word.replace(
      /"((?:\\.|[^"\\])*)"|'([^']*)'/g,
      (_, double, single) => single ?? double.replace(/\\(["`$\\])/g, '$1'),
    ),
  );
}

/** Looks past wrappers, their flags, numbers and assignments, and into `sh -c`. */
function programIn([word, ...rest]: readonly string[], takingValues: readonly string[] = []): string | undefined {
  if (word === undefined) return undefined;
  if (takingValues.includes(word)) return programIn(rest.slice(1), takingValues);
  if (/^-|=|^(0x[\da-f]+|[\d,-]+)$/.test(word)) return programIn(rest, takingValues);
  const name = basename(word);
  if (WRAPPERS.has(name)) return programIn(rest, WRAPPERS.get(name));
  if (!isShellName(name)) return TOOLS.has(withoutVersion(name)) ? undefined : word;
  const code = rest.findIndex((flag) => /^-\w*c$/.test(flag)) + 1;
  return code > 0 ? programIn(lastCommand(rest[code] ?? '')) : undefined;
}

/** What comes before the desktop only prepares for it, and what follows it in a pipeline only takes its output. */
function lastCommand(code: string): string[] {
  const commands = readShell(code).commands.filter(
    ({ words, runsIn, start, blocks }) =>
      words.length > 0 && (runsIn === 'shell' || blocks.some((block) => block.start === start)),
  );
  const last = commands.find((command) => programOf(command) === 'exec') ?? commands.at(-1);
  return last?.words.map(({ pieces }) => textOf(pieces)) ?? [];
}

/** Desktop entries quote as a shell does, and then double each backslash and percent sign. */
function quoteForExec(text: string): string {
  return `"${text.replace(/["`$\\]/g, '\\$&').replace(/[\\%]/g, '$&$&')}"`;
}
