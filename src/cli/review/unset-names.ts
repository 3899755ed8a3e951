// Values that are built from a name that is not set.

import { mentions } from '../../launch/config/words.ts';
import { linesSetting } from '../../machine/shell-text.ts';
import { toText } from '../../node/bytes.ts';
import { type Assignment, assignmentsIn, piecesOf } from './commands.ts';
import type { Evidence, Flaw } from './flaw.ts';

/** A login has these, even if the terminal in which we run does not. */
const OF_A_SESSION =
  /^(HOME|USER|LOGNAME|SHELL|PATH|LANG|TERM|MAIL|(WAYLAND_)?DISPLAY|XAUTHORITY|DESKTOP_SESSION|DBUS_SESSION_BUS_ADDRESS|SWAYSOCK|XDG_(RUNTIME_DIR|CURRENT_DESKTOP|SEAT|VTNR|SESSION_\w+)|(SSH|ENVSHIM)_\w+)$/;
const TEST = /^(\[\[?|test|case|switch)$/;
const ANYTHING = '.*';
const FROM_A_COMMAND: Record<string, string> = { UID: 'id -u', EUID: 'id -u', HOSTNAME: 'uname -n' };

export function unsetNames(evidence: Evidence): Flaw[] {
  return [...inEnvFile(evidence), ...inScript(evidence)];
}

function belongsToSession(name: string): boolean {
  return OF_A_SESSION.test(name);
}

/** A variable that builds on itself may well start out unset. */
function inEnvFile({ loaded, envFile }: Evidence): Flaw[] {
  if (!envFile) return [];
  return (loaded.fromEnvFile?.unsetReferences ?? [])
    .filter(({ name, line }) => !belongsToSession(name) && !linesSetting(name, envFile).some((at) => at.line === line))
    .map(({ name, line }) => ({
      source: 'envFile',
      file: envFile.path,
      line,
      cause: `${name} is not set`,
      remedy: `set it above that line, or write \${${name}:-default}`,
    }));
}

function inScript(evidence: Evidence): Flaw[] {
  const { code, loaded } = evidence;
  const handled = handledNames(evidence);
  const isUnset = (name: string): boolean =>
    !belongsToSession(name) && !loaded.base.has(name) && !loaded.given.has(name) && !mentions(handled, name);

  return code.flatMap(({ path, commands }, index) =>
    commands
      .flatMap(assignmentsIn)
      .filter(({ name }) => index === 0 || loaded.given.has(name))
      .flatMap((assignment) =>
        [...new Set(piecesOf(assignment.value).flatMap(({ text, isExpanded }) => (isExpanded && nameIn(text)) || []))]
          .filter((name) => isUnset(name) && cameOutEmpty(name, assignment, evidence))
          .map((name) => ({
            source: 'script',
            file: path,
            line: assignment.line,
            cause: `${assignment.name} is built from ${name}, which is not set`,
            remedy: Object.hasOwn(FROM_A_COMMAND, name)
              ? `write $(${FROM_A_COMMAND[name]}) in its place`
              : `mend the name, set it above that line, or write \${${name}:-default}`,
          })),
      ),
  );
}

/** The code less its plain references outside tests. A name that is left is one that it assigns or asks about. */
function handledNames({ code }: Evidence): string {
  return code
    .flatMap(({ commands }) => commands)
    .map(({ words }) =>
      TEST.test(words[0] ?? '') || words.includes(']]')
        ? words.join(' ')
        : words.join(' ').replace(/\$(\w+|\{\w+\})/g, ' '),
    )
    .join('\n');
}

function nameIn(piece: string): string | undefined {
  return /^\$\{?([A-Za-z_]\w*)\}?$/.exec(piece)?.[1];
}

/** Whether the result shows the gap. It does not if the line never ran, or the shell itself has that name. */
function cameOutEmpty(
  name: string,
  { name: assigned, value, isBare }: Assignment,
  { loaded, code }: Evidence,
): boolean {
  const parts = piecesOf(value).map(({ text, isExpanded }) => {
    if (!isExpanded) return text.replace(/[^\w/]/g, '\\$&');
    return nameIn(text) === name ? '' : ANYTHING;
  });
  if (parts.some((part, at) => part === '' && [parts[at - 1], parts[at + 1]].includes(ANYTHING))) return false;
  const pattern = parts.join('');

  const result = loaded.given.get(assigned);
  if (typeof result === 'string')
    return result === '' || new RegExp(`(^|[: ])${pattern}($|[: ])`, 's').test(toText(result));
  // A variable of the script's own shows only in those that are built from it.
  const inOthers = new RegExp(`(^|[: ])${pattern}($|[: /])`, 's');
  const builtOnIt = code
    .flatMap(({ commands }) => commands.flatMap(assignmentsIn))
    .filter((other) => mentions(other.value, assigned));
  return (
    isBare && /\w/.test(pattern) && builtOnIt.some((other) => inOthers.test(toText(loaded.given.get(other.name) ?? '')))
  );
}
