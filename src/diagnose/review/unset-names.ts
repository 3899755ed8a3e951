import { COMMAND_FOR } from '../../launch/config/env-shell-names.ts';

// Values that are built from a name that is not set.

import { toText } from '../../hosts/node/bytes.ts';
import { parseEnvSyntax } from '../../launch/config/env-syntax.ts';
import { mentions } from '../../launch/config/words.ts';
import { linesSetting, type TextFile } from '../../shell/shell-text.ts';
import { mask } from '../../user/secrets.ts';
import { type Assignment, assignmentsIn, piecesOf } from './commands.ts';
import type { Evidence, Flaw } from './flaw.ts';

/** A login has these, even if the terminal in which we run does not. */
const OF_A_SESSION =
  /^(HOME|USER|LOGNAME|SHELL|PATH|LANG|TERM|MAIL|(WAYLAND_)?DISPLAY|XAUTHORITY|DESKTOP_SESSION|DBUS_SESSION_BUS_ADDRESS|SWAYSOCK|XDG_(RUNTIME_DIR|CURRENT_DESKTOP|SEAT|VTNR|SESSION_\w+)|(SSH|ENVSHIM)_\w+)$/;
const TEST = /^(\[\[?|test|case|switch)$/;
const ANYTHING = '.*';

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
    .map(
      ({ name, line }): Flaw => ({ source: 'envFile', file: envFile.path, line, ...envWording(name, line, envFile) }),
    )
    .filter((flaw, at, all) => all.findIndex(({ line, cause }) => line === flaw.line && cause === flaw.cause) === at);
}

function envWording(name: string, line: number, { text }: TextFile): Pick<Flaw, 'cause' | 'remedy'> {
  const statement = [...parseEnvSyntax(text)].find((one) => one.line === line);
  const { name: assigned = '', raw = '' } = statement && 'raw' in statement ? statement : {};
  return (
    secretWording(name, assigned, raw) ?? {
      cause: `${name} is not set`,
      remedy: COMMAND_FOR.has(name)
        ? `move that line to the script, and write $(${COMMAND_FOR.get(name)}) there`
        : `set it above that line, write \${${name}:-default}, or put the value in single quotes if the $ is text`,
    }
  );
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
            ...scriptWording(name, assignment),
          })),
      ),
  );
}

function scriptWording(name: string, { name: assigned, value }: Assignment): Pick<Flaw, 'cause' | 'remedy'> {
  return (
    secretWording(name, assigned, value) ?? {
      cause: `${assigned} is built from ${name}, which is not set`,
      remedy: COMMAND_FOR.has(name)
        ? `write $(${COMMAND_FOR.get(name)}) in its place`
        : `mend the name, set it above that line, write \${${name}:-default}, or use single quotes if the $ is text`,
    }
  );
}

/** In a secret, what looks like a name is a piece of the secret. */
function secretWording(name: string, assigned: string, value: string): Pick<Flaw, 'cause' | 'remedy'> | undefined {
  if (mask(assigned, value).includes(name)) return undefined;
  return {
    cause: `a $ in the value of ${assigned} is read as a variable that is not set`,
    remedy: 'put the value in single quotes to keep it as it is, or set that variable above',
  };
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
