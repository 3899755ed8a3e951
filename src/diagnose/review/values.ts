// Values that are taken as they are, and are hardly ever what was meant.

import { existsSync } from 'node:fs';
import { toBuffer } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { entriesBeyond, isList, isListName } from '../../launch/session/lists.ts';
import { Refusal } from '../../user/refusal.ts';
import { assignedBy, ENV_SOURCES, type Evidence, type Flaw, type Source } from './flaw.ts';

interface Rule {
  /** `before` is what the files started from. */
  applies(name: Bytes, value: Bytes, before: Bytes | undefined): boolean;
  /** What the guilty value looks like, where several set the variable. */
  sign(name: Bytes): RegExp;
  cause(name: Bytes): string;
  remedy(name: Bytes): string;
}

const TILDE = /(^|:)~(\/|:|$)/;
/** To their readers an empty entry means the usual places. */
const MAY_HAVE_EMPTY_ENTRY = new Set(['MANPATH', 'INFOPATH', 'CDPATH']);
/** Setting these hides the folders that programs search while they are unset. */
const DEFAULTS: Record<string, string> = { XDG_DATA_DIRS: '/usr/local/share:/usr/share', XDG_CONFIG_DIRS: '/etc/xdg' };

const BARE_PATH: Rule = {
  applies: (name, value, before) => lacksSystem(name, value) && (before === undefined || !lacksSystem(name, before)),
  sign: () => /^(?!.*\$\{?PATH\b)/,
  cause: () => "the system's programs are not found on this PATH",
  remedy: () => 'keep $PATH in it',
};

const LITERAL_TILDE: Rule = {
  applies: (name, value, before) =>
    (isList(name, before, value) || /^~\/.*:[~/]/.test(value)) &&
    entriesBeyond(value, before).some((entry) => TILDE.test(entry)),
  sign: () => /~/,
  cause: (name) => `${name} holds a literal ~, which most programs do not take for your home`,
  remedy: () => 'type $HOME, outside single quotes',
};

const LEADING_TILDE: Rule = {
  ...LITERAL_TILDE,
  applies: (name, value, before) => value.startsWith('~/') && value !== before && !/^(PS\d|R?PROMPT)$/.test(name),
};

const LITERAL_HOME: Rule = {
  applies: (name, value, before) =>
    isList(name, before, value) && entriesBeyond(value, before).some((entry) => /^\$(HOME|\{HOME\})(\/|$)/.test(entry)),
  sign: () => /'[^']*\$\{?HOME|\\\$/,
  cause: (name) => `${name} holds a literal $HOME, which programs do not expand`,
  remedy: () => 'put it in double quotes, with no backslash in front',
};

const EMPTY_ENTRY: Rule = {
  applies: (name, value, before) =>
    isListName(name) && !MAY_HAVE_EMPTY_ENTRY.has(name) && emptyEntries(value) > emptyEntries(before ?? ''),
  sign: (name) => new RegExp(`(^|:)["']?:|:["']?$|\\$\\{?${name}\\b(?!:\\+)`),
  cause: (name) => `${name} gets an empty entry, which many programs take for the working directory`,
  remedy: (name) =>
    DEFAULTS[name]
      ? `write \${${name}:-${DEFAULTS[name]}} for its old value`
      : `drop the spare colon; to add to a list that may be unset, write FOLDER\${${name}:+:$${name}}`,
};

const NO_TERMINAL: Rule = {
  applies: (_, value) => value === 'not a tty',
  sign: () => /tty/,
  cause: (name) => `${name} is "not a tty", because the script has no terminal`,
  remedy: () => "move that line to your shell's rc file",
};

const PRINTED_QUOTES: Rule = {
  applies: (_, value) => /^("[^"]*"|'[^']*')$/.test(value),
  sign: () => /["']/,
  cause: (name) => `the value of ${name} includes the quotes around it`,
  remedy: (name) => `print ${name}=value without them`,
};

const RULES = [BARE_PATH, LITERAL_TILDE, LITERAL_HOME, EMPTY_ENTRY, NO_TERMINAL];

/** An env file answers for a flaw that its own value has already. */
export function flawedValues(evidence: Evidence): Flaw[] {
  const { base, given, fromScript } = evidence.loaded;
  return [...given].flatMap(([name, givenValue]) => {
    const value = givenValue ?? '';
    const ofScript = fromScript?.printed === undefined ? [LEADING_TILDE] : [PRINTED_QUOTES, LEADING_TILDE];
    const rule = [...RULES, ...(fromScript?.changes.has(name) ? ofScript : [])].find((one) =>
      one.applies(name, value, base.get(name)),
    );
    if (!rule) return [];
    const hasFlaw = (source: Source): boolean => {
      const early = assignedBy(source, name, evidence);
      return early !== undefined && rule.applies(name, early ?? '', base.get(name));
    };
    const source = ENV_SOURCES.find(hasFlaw) ?? 'script';
    return { ...whereSet(name, source, evidence, rule.sign(name)), cause: rule.cause(name), remedy: rule.remedy(name) };
  });
}

/** The last line that sets the variable, and has the sign if any has. */
export function whereSet(
  name: Bytes,
  source: Source,
  evidence: Evidence,
  sign = /^/,
): Pick<Flaw, 'source' | 'file' | 'line'> {
  const setters = evidence.settersOf[source].get(name) ?? [];
  const found = setters.findLast(({ written }) => sign.test(written)) ?? setters.at(-1);
  return { source, file: found?.file ?? evidence[source]?.path ?? name, line: found?.line };
}

export function lacksSystem(name: Bytes, value: Bytes): boolean {
  const hasShell = (folder: Bytes): boolean => folder.startsWith('/') && existsSync(toBuffer(`${folder}/sh`));
  return name === 'PATH' && !value.split(':').some(hasShell);
}

/** An open shell would take such a PATH at its next prompt, and no longer find the command that mends it. */
export function refuseBarePath(name: Bytes, value: Bytes): void {
  if (!lacksSystem(name, value)) return;
  throw new Refusal(
    "that PATH lacks the system's programs, so nothing was changed",
    'to add a folder, run "envshim set --prepend PATH=FOLDER"',
  );
}

/** What to say of a value from the command line. Only bash expands the `~` in an argument such as `A=~/x`. */
export function remarksOnTyped(name: Bytes, value: Bytes, remedyForTilde?: string): string[] {
  const remark = (rule: Rule, remedy = rule.remedy(name)): string => `${rule.cause(name)} (${remedy})`;
  return [
    TILDE.test(value) && remark(LITERAL_TILDE, remedyForTilde),
    isListName(name) && LITERAL_HOME.applies(name, value, undefined) && remark(LITERAL_HOME),
    EMPTY_ENTRY.applies(name, value, undefined) && remark(EMPTY_ENTRY, 'drop the spare colon'),
  ].filter((each) => each !== false);
}

function emptyEntries(list: Bytes): number {
  return list === '' ? 0 : list.split(':').filter((entry) => entry === '').length;
}
