// Values that are built from a name that is not set.

import { toText } from '../../hosts/node/bytes.ts';
import { COMMAND_FOR } from '../../launch/config/env-shell-names.ts';
import type { Piece } from '../../shell/reader/tree.ts';
import { namesRead } from '../../shell/reader/words.ts';
import { indexBy } from '../../user/collections.ts';
import { mask } from '../../user/secrets.ts';
import { namesIn, passagesOf, type Setter, type ShellSetter } from './code.ts';
import { ENV_SOURCES, type Evidence, type Flaw, type Source } from './flaw.ts';

/** A login has these, even if the terminal in which we run does not. */
const OF_A_SESSION =
  /^(HOME|USER|LOGNAME|SHELL|PATH|LANG|TERM|MAIL|(WAYLAND_)?DISPLAY|XAUTHORITY|DESKTOP_SESSION|DBUS_SESSION_BUS_ADDRESS|SWAYSOCK|XDG_(RUNTIME_DIR|CURRENT_DESKTOP|SEAT|VTNR|SESSION_\w+)|(SSH|ENVSHIM)_\w+)$/;
const ANYTHING = '.*';

/** `name` is the one that is not set. */
type Gap = Flaw & { name: string };
type Wording = Pick<Flaw, 'cause' | 'remedy'>;

export function unsetNames(evidence: Evidence): Gap[] {
  return [...ENV_SOURCES.flatMap((source) => inEnvFile(source, evidence)), ...inScript(evidence)];
}

/** A variable that builds on itself may well start out unset. */
function inEnvFile(source: Source, { loaded, settersOf }: Evidence): Gap[] {
  const byLine = new Map([...settersOf[source].values()].flat().map((setter) => [setter.line, setter]));
  const flaws = (loaded.fromEnvFile?.unsetReferences ?? []).flatMap(({ file, name, line }): Gap[] => {
    const setter = file === loaded.configuration[source]?.path && byLine.get(line);
    if (!setter || setter.name === name || OF_A_SESSION.test(name)) return [];
    return [{ name, source, file: setter.file, line, ...(secretWording(name, setter) ?? envWording(name)) }];
  });
  return [...new Map(flaws.map((flaw) => [`${flaw.line} ${flaw.cause}`, flaw])).values()];
}

function envWording(name: string): Wording {
  return {
    cause: `${name} is not set`,
    remedy: COMMAND_FOR.has(name)
      ? `move that line to the script, and write $(${COMMAND_FOR.get(name)}) there`
      : `set it above that line, write \${${name}:-default}, or put the value in single quotes if the $ is text`,
  };
}

function inScript(evidence: Evidence): Gap[] {
  const { setters, script, loaded } = evidence;
  const handled = handledNames(evidence);
  const readers = indexBy(setters, ({ pieces }) => namesRead(pieces));
  const isUnset = (name: string): boolean =>
    !OF_A_SESSION.test(name) && !loaded.base.has(name) && !loaded.given.has(name) && !handled.has(name);

  return setters
    .filter(({ name, file }) => file === script?.path || loaded.given.has(name))
    .flatMap((setter) =>
      [...new Set(setter.pieces.flatMap((piece) => plainReference(piece) ?? []))]
        .filter((name) => isUnset(name) && cameOutEmpty(name, setter, readers.get(setter.name) ?? [], evidence))
        .map((name) => ({
          name,
          source: 'script',
          file: setter.file,
          line: setter.line,
          ...(secretWording(name, setter) ?? scriptWording(name, setter)),
        })),
    );
}

function scriptWording(name: string, { name: assigned }: Setter): Wording {
  return {
    cause: `${assigned} is built from ${name}, which is not set`,
    remedy: COMMAND_FOR.has(name)
      ? `write $(${COMMAND_FOR.get(name)}) in its place`
      : `mend the name, set it above that line, write \${${name}:-default}, or use single quotes if the $ is text`,
  };
}

/** In a secret, what looks like a name is a piece of the secret. */
function secretWording(name: string, { name: assigned, written }: Setter): Wording | undefined {
  if (mask(assigned, written).includes(name)) return undefined;
  return {
    cause: `a $ in the value of ${assigned} is read as a variable that is not set`,
    remedy: 'put the value in single quotes to keep it as it is, or set that variable above',
  };
}

/** The code less its plain references outside tests. A name that is left is one that it assigns or asks about. */
function handledNames({ code }: Evidence): Set<string> {
  const passages = code.flatMap(({ statements }) => passagesOf(statements));
  return new Set(
    passages.flatMap(({ text, isTest }) => namesIn(isTest ? text : text.replace(/\$(\w+|\{\w+\})/g, ' '))),
  );
}

function plainReference(piece: Piece): string | undefined {
  return piece.kind === 'variable' && !piece.operator ? piece.name : undefined;
}

/** Whether the result shows the gap. It does not if the line never ran, or the shell itself has that name. */
function cameOutEmpty(
  name: string,
  { name: assigned, pieces, isBare }: ShellSetter,
  builtOnIt: readonly Setter[],
  { loaded }: Evidence,
): boolean {
  const parts = pieces.map((piece) => {
    if (piece.kind === 'text' || piece.kind === 'pattern') return piece.text.replace(/[^\w/]/g, '\\$&');
    return plainReference(piece) === name ? '' : ANYTHING;
  });
  if (parts.some((part, at) => part === '' && [parts[at - 1], parts[at + 1]].includes(ANYTHING))) return false;
  const pattern = parts.join('');

  const result = loaded.given.get(assigned);
  if (typeof result === 'string')
    return result === '' || new RegExp(`(^|[: ])${pattern}($|[: ])`, 's').test(toText(result));
  // A variable of the script's own shows only in those that are built from it.
  const inOthers = new RegExp(`(^|[: ])${pattern}($|[: /])`, 's');
  return (
    isBare && /\w/.test(pattern) && builtOnIt.some((other) => inOthers.test(toText(loaded.given.get(other.name) ?? '')))
  );
}
