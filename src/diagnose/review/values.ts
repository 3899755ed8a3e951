// Values that are taken as they are, and are hardly ever what was meant, or do harm.

import { existsSync } from 'node:fs';
import { toBuffer } from '../../hosts/node/bytes.ts';
import { ownEnvironment } from '../../hosts/node/system.ts';
import type { Environment } from '../../launch/base/environment.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { entriesBeyond, isList, isListName } from '../../launch/session/lists.ts';
import { Refusal } from '../../user/refusal.ts';
import { assignedBy, ENV_SOURCES, type Evidence, type Flaw, type Source, sourceOf } from './flaw.ts';
import { hasSurelyRun, isFixed, isMissingLocale, lacksZshFunctions } from './harm.ts';

type Place = Pick<Flaw, 'source' | 'file' | 'line'>;

interface Rule {
  /** `before` is what the files started from. */
  applies(name: Bytes, value: Bytes, before: Bytes | undefined): boolean;
  /** What the guilty value looks like, where several set the variable. */
  sign(name: Bytes): RegExp;
  cause(name: Bytes): string;
  remedy(name: Bytes): string;
}

/** A value that is meant, and that other programs suffer from. */
interface Harm extends Pick<Rule, 'cause' | 'remedy'> {
  names: RegExp;
  /** Without this, any value does harm that takes the place of the login's own. */
  isBad?(name: Bytes, value: Bytes, environment: Environment): boolean;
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

const asDefault = (name: Bytes): string =>
  `delete that line, or write ${name}="\${${name}:-VALUE}" to keep the login's own`;

const HARMS: Harm[] = [
  {
    names: /^SSH_AUTH_SOCK$/,
    cause: (name) => `a fixed ${name} hides the agent that ssh forwards`,
    remedy: asDefault,
  },
  {
    names: /^(WAYLAND_)?DISPLAY$/,
    cause: (name) => `a fixed ${name} sends windows to the wrong place in another session, or over ssh`,
    remedy: asDefault,
  },
  {
    names: /^TERM$/,
    cause: (name) => `a fixed ${name} garbles keys and colours in other terminals, and in tmux`,
    remedy: asDefault,
  },
  {
    names: /^FPATH$/,
    isBad: (_, value) => lacksZshFunctions(value),
    cause: (name) => `${name} lacks zsh's own folders, so zsh loses its completion and other functions`,
    remedy: () => 'delete that line, and write fpath=(FOLDER $fpath) in ~/.zshrc',
  },
  {
    names:
      /^(LANG|LC_(ALL|ADDRESS|COLLATE|CTYPE|IDENTIFICATION|MEASUREMENT|MESSAGES|MONETARY|NAME|NUMERIC|PAPER|TELEPHONE|TIME))$/,
    isBad: isMissingLocale,
    cause: (name) => `${name} names a locale that is not installed, so programs fall back to ASCII`,
    remedy: () => 'choose one that "locale -a" lists, or install that one',
  },
];

/** A harm comes first, because its remedy makes any other needless. */
export function flawedValues(evidence: Evidence): Flaw[] {
  const harms = harmfulValues(evidence);
  const isApart = ({ file, line }: Flaw): boolean => !harms.some((harm) => harm.file === file && harm.line === line);
  return [...harms, ...unmeantValues(evidence).filter(isApart)];
}

export function mayDoHarm(name: Bytes): boolean {
  return HARMS.some(({ names }) => names.test(name));
}

export function harmfulValues(evidence: Evidence): (Flaw & { name: Bytes })[] {
  const { given, environment } = evidence.loaded;
  const names = new Set([...given.keys(), ...evidence.settersOf.script.keys()]);
  return [...names].flatMap((name) => {
    const harm = HARMS.find(({ names }) => names.test(name));
    const value = given.has(name) ? given.get(name) : environment.get(name);
    if (!harm || typeof value !== 'string') return [];
    const place = placeOfHarm(harm, name, value, evidence);
    return place ? { ...place, name, cause: harm.cause(name), remedy: harm.remedy(name) } : [];
  });
}

function placeOfHarm({ isBad }: Harm, name: Bytes, value: Bytes, evidence: Evidence): Place | undefined {
  const { loaded, settersOf } = evidence;
  const ofScript = (settersOf.script.get(name) ?? []).filter(
    (setter) => loaded.fromScript?.changes.has(name) || hasSurelyRun(setter, value, evidence),
  );
  const setters = [
    ...ENV_SOURCES.flatMap((source) => settersOf[source].get(name)?.map((setter) => ({ ...setter, source })) ?? []),
    ...ofScript.map((setter) => ({ ...setter, source: 'script' as const })),
  ];
  const fixed = setters.findLast((setter) => isFixed(setter, evidence));
  const place = fixed && { source: fixed.source, file: fixed.file, line: fixed.line };
  if (!isBad) return place;
  // What only passes the login's value on is not to blame for it.
  const isOurs = place || value !== loaded.base.get(name);
  if (!isOurs || !isBad(name, value, loaded.environment)) return undefined;
  return place ?? whereSet(name, sourceOf(name, evidence), evidence);
}

/** An env file answers for a flaw that its own value has already. */
function unmeantValues(evidence: Evidence): Flaw[] {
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
export function whereSet(name: Bytes, source: Source, evidence: Evidence, sign = /^/): Place {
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
export function remarksOnTyped(name: Bytes, value: Bytes, file: string, remedyForTilde?: string): string[] {
  const harm = HARMS.find(({ names, isBad }) => names.test(name) && (isBad?.(name, value, ownEnvironment()) ?? true));
  const remark = (rule: Rule, remedy = rule.remedy(name)): string => `${rule.cause(name)} (${remedy})`;
  return [
    TILDE.test(value) && remark(LITERAL_TILDE, remedyForTilde),
    isListName(name) && LITERAL_HOME.applies(name, value, undefined) && remark(LITERAL_HOME),
    EMPTY_ENTRY.applies(name, value, undefined) && remark(EMPTY_ENTRY, 'drop the spare colon'),
    harm !== undefined && `${harm.cause(name)} (with "envshim edit ${file}", ${harm.remedy(name)})`,
  ].filter((each) => each !== false);
}

function emptyEntries(list: Bytes): number {
  return list === '' ? 0 : list.split(':').filter((entry) => entry === '').length;
}
