import { refuseBarePath, remarksOnTyped } from '../diagnose/review/values.ts';
import { quoteIfNeeded, toText } from '../hosts/node/bytes.ts';
import { isIdentifier } from '../launch/base/environment.ts';
import type { Bytes } from '../launch/base/system.ts';
import { entriesBeyond, entriesOf } from '../launch/session/lists.ts';
import { contextFor } from '../user/loading.ts';
import { Refusal, WrongUsage } from '../user/refusal.ts';
import { mask } from '../user/secrets.ts';
import { addsEntry, withEntries } from './list-entries.ts';
import { asMeant, fromHome, type Request, spellPlainly } from './meant.ts';
import { commandOf, conclude, type Edit, type Outcome, type Tried, tryOut } from './outcome.ts';
import {
  aboutScriptLine,
  beforeScript,
  envLineOf,
  movedStartupFiles,
  scriptLineAdding,
  useWithoutValue,
  valueFrom,
} from './remarks.ts';
import { withValue } from './rewrite.ts';
import { type EnvFile, exposureOf, flagFor, LOCAL, rewriteEnvFile, type Saving, SHARED } from './saving.ts';
import type { Expectation } from './startup-lines.ts';

/** Once a shell has loaded one of these, it no longer follows the env file, and so `unset` could not undo it. */
const CUTS_OFF = new Set(['HOME', 'ENVSHIM_CONFIG', 'ENVSHIM_DISABLE']);

export async function setVariables(typed: readonly Request[], saving: Saving): Promise<Edit> {
  const requests = asMeant(typed).map(checked);
  const effective = new Map<Request, Outcome['result']>();
  const rewritten = await rewriteEnvFile(commandOf('set', saving, requests), saving, (original) =>
    requests.reduce((text, request) => {
      const { name, value, side } = request;
      const next = side ? withEntries(text, name, value, side) : withValue(text, name, spellPlainly(fromHome(value)));
      if (next !== text) effective.set(request, side ? kindOfAddition(text, request) : 'set');
      return next;
    }, original),
  );

  const tried = await tryOut(rewritten, saving.dryRun);
  const overrides = requests.map((request) => overrideOf(tried, request));
  const variables = requests.map(
    (request, at): Outcome => ({
      name: request.name,
      result: (rewritten.isChanged && effective.get(request)) || 'unchanged',
      overridden: overrides[at] !== undefined,
    }),
  );
  const remarks = [
    ...repeatedNames(requests),
    ...requests.flatMap((request, at) => remarksOn(request, tried, overrides[at])),
  ];
  const expected = requests.map(
    ({ name, value, side }): Expectation => ({ name, value, wants: side ? 'entries' : 'value' }),
  );
  return conclude(tried, variables, remarks, expected);
}

function remarksOn(request: Request, tried: Tried, override: string | undefined): string[] {
  const { name, value, side } = request;
  const { target, file, isChanged } = tried;
  const isSecret = value !== '' && mask(name, toText(value)) !== toText(value);
  return [
    ...remarksOnTyped(name, value, target.name, isSecret ? undefined : `run: ${withoutTilde(request, target)}`),
    ...useWithoutValue(tried, name),
    ...movedStartupFiles(name),
    ...(side ? unlikelyEntry(request, target) : []),
    ...(isSecret ? exposureOf(`${name} looks secret`, file, target) : []),
    ...secretLeftBehind(tried, request),
    ...(override ? [override] : entriesFurtherOut(tried, request)),
    ...(isChanged || side || override ? [] : otherValueHere(request)),
  ];
}

function checked({ name, value, side }: Request): Request {
  if (CUTS_OFF.has(name))
    throw new Refusal(
      `${name} would cut your shells off from the env file, so nothing was changed`,
      `give it to one program with "env ${name}=VALUE PROGRAM"`,
    );
  if (!side) refuseBarePath(name, value);
  else if (!isIdentifier(name)) throw new WrongUsage(`the env file cannot build on ${name}`, 'set the whole list');
  else if (value.split(':').includes(''))
    throw new WrongUsage(`an empty entry in ${name} would stand for the working directory`, 'name a folder');
  return { name, value, side };
}

/** Names the line of a later file that takes the value away. One that only adds to a list leaves our entries in force. */
function overrideOf({ target, loaded }: Tried, { name, value, side }: Request): string | undefined {
  if (!loaded) return undefined;
  const differs = (later: Bytes | null | undefined): boolean =>
    later === null || (later !== undefined && (side ? entriesBeyond(value, later).length > 0 : later !== value));
  if (target !== LOCAL && differs(valueFrom(LOCAL, loaded, name)))
    return `${envLineOf(LOCAL, loaded, name)} overrides ${name} on this machine (run: envshim unset --local ${name})`;
  if (!differs(loaded.fromScript?.changes.get(name))) return undefined;
  return aboutScriptLine(loaded, name, `the script overrides ${name}, because it runs after the env file`);
}

/** Without quotes, fish makes a word of `A=$LIST` for each element. */
function repeatedNames(requests: readonly Request[]): string[] {
  const whole = requests.filter(({ side }) => !side);
  return whole
    .filter(({ name, value }) => whole.some((other) => other.name === name && other.value !== value))
    .map(
      ({ name }) =>
        `${name} was given several values, and only the last counts (in fish, quote a list: ${name}="$LIST")`,
    );
}

function secretLeftBehind({ target, loaded }: Tried, { name, side }: Request): string[] {
  if (!loaded || target !== LOCAL || side) return [];
  const old = toText(valueFrom(SHARED, loaded, name) ?? '');
  if (old === '' || mask(name, old) === old) return [];
  return [
    `${envLineOf(SHARED, loaded, name)} still holds a value for ${name}, which looks secret (run: envshim unset ${name})`,
  ];
}

/** The script runs later, and so what it adds at the same end of a list is further out. */
function entriesFurtherOut({ loaded }: Tried, { name, value, side }: Request): string[] {
  const final = loaded?.fromScript?.changes.get(name);
  if (!side || !loaded || !final) return [];
  const outside = (list: Bytes | undefined): Bytes => {
    const entries = side === 'prepend' ? entriesOf(list) : entriesOf(list).toReversed();
    return entries
      .slice(
        0,
        Math.max(
          0,
          entries.findIndex((entry) => entriesOf(value).includes(entry)),
        ),
      )
      .join(':');
  };
  const nearest = entriesBeyond(outside(final), outside(beforeScript(loaded, name))).at(-1);
  const line = nearest && scriptLineAdding(loaded, name, nearest);
  if (!line) return [];
  const [where, rank] = side === 'prepend' ? ['in front of', 'first'] : ['behind', 'last'];
  return [
    `${line}: the script adds to ${name} ${where} your entry (if yours must be ${rank}, add it at the end of the script instead)`,
  ];
}

function kindOfAddition(text: Bytes, { name, value }: Request): Outcome['result'] {
  return value.split(':').every((entry) => addsEntry(text, name, entry)) ? 'moved' : 'added';
}

function unlikelyEntry({ name, value }: Request, target: EnvFile): string[] {
  if (/(FLAGS|OPTS|OPTIONS)$/.test(name) && value.startsWith('-'))
    return [
      `entries of ${name} are joined with colons (for blanks, write ${name}="$${name} …" with "envshim edit ${target.name}")`,
    ];
  const isRelative = name === 'PATH' && value.split(':').some((entry) => !/^[/~$]/.test(entry));
  return isRelative ? ['a relative entry of PATH means another folder wherever you go (type the whole path)'] : [];
}

/** The command that gives the home for each `~`, in bash, zsh and fish alike. An added entry has to go first. */
function withoutTilde({ name, value, side }: Request, target: EnvFile): string {
  const parts = toText(value).split(/(?<=^|:)~(?=[/:]|$)/);
  const spelled = /["$`\\!]/.test(value)
    ? parts.map((part) => part && quoteIfNeeded(part)).join('"$HOME"')
    : `"${parts.join('$HOME')}"`;
  const set = `envshim set${flagFor(target)}${side ? ` --${side}` : ''} ${name}=${spelled}`;
  return side ? `envshim unset${flagFor(target)} ${quoteIfNeeded(`${name}=${toText(value)}`)}; ${set}` : set;
}

function otherValueHere({ name, value }: Request): string[] {
  const present = contextFor().inherited.get(name);
  return present === undefined || present === value
    ? []
    : [`this shell has another value for ${name} ("envshim why ${name}" tells why)`];
}
