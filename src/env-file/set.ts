import { refuseBarePath, remarksOnTyped } from '../diagnose/review/values.ts';
import { spell } from '../formats/template.ts';
import { toText } from '../hosts/node/bytes.ts';
import { isIdentifier } from '../launch/base/environment.ts';
import type { Bytes } from '../launch/base/system.ts';
import type { Loaded } from '../launch/load.ts';
import { isListName } from '../launch/session/lists.ts';
import { contextFor } from '../user/loading.ts';
import { places, shown } from '../user/places.ts';
import { Refusal, WrongUsage } from '../user/refusal.ts';
import { mask } from '../user/secrets.ts';
import { assignmentsAdding, type Side, withEntries } from './list-entries.ts';
import { commandOf, conclude, type Edit, type Outcome, tryOut } from './outcome.ts';
import { movedStartupFiles, useWithoutValue } from './remarks.ts';
import { withValue } from './rewrite.ts';
import { exposureOf, rewriteEnvFile } from './saving.ts';

interface Request {
  name: Bytes;
  value: Bytes;
}

/** Once a shell has loaded one of these, it no longer follows the env file, and so `unset` could not undo it. */
const CUTS_OFF = new Set(['HOME', 'ENVSHIM_CONFIG', 'ENVSHIM_DISABLE']);

/** With a `side`, each value is added to that end of a list. */
export async function setVariables(wanted: readonly Request[], side: Side | undefined, dryRun: boolean): Promise<Edit> {
  const requests = wanted.map((request) => checked(request, side));
  const effective = new Map<Request, Outcome['result']>();
  const rewritten = await rewriteEnvFile(commandOf('set', requests), dryRun, (original) =>
    requests.reduce((text, request) => {
      const { name, value } = request;
      const next = side ? withEntries(text, name, value, side) : withValue(text, name, spell([value]));
      if (next !== text) effective.set(request, side ? kindOfAddition(text, request) : 'set');
      return next;
    }, original),
  );

  const tried = await tryOut(rewritten, dryRun);
  const { loaded } = tried;
  const variables = requests.map(
    (request): Outcome => ({
      name: request.name,
      result: (rewritten.isChanged && effective.get(request)) || 'unchanged',
      overridden: loaded !== undefined && isOverridden(loaded, request, side),
    }),
  );
  const secrets = requests.filter(({ name, value }) => value !== '' && mask(name, toText(value)) !== toText(value));
  const remarks = [
    ...requests.flatMap(({ name, value }) => remarksOnTyped(name, value)),
    ...requests.flatMap(({ name }) => [...useWithoutValue(tried, name), ...movedStartupFiles(name)]),
    ...(side ? requests.flatMap(unlikelyEntry) : []),
    ...secrets.flatMap(({ name }) => exposureOf(`${name} looks secret`, rewritten.file)),
    ...variables.filter(({ overridden }) => overridden).map(describeOverride),
    ...(side && loaded ? requests.flatMap((request) => repeatedEntry(loaded, request)) : []),
    ...(side ? [] : requests.flatMap(frozenList)),
    ...(rewritten.isChanged || side
      ? []
      : requests.filter((_, at) => !variables[at]?.overridden).flatMap(otherValueHere)),
  ];
  return conclude(tried, variables, remarks);
}

function checked({ name, value }: Request, side: Side | undefined): Request {
  if (CUTS_OFF.has(name))
    throw new Refusal(
      `${name} would cut your shells off from the env file, so nothing was changed`,
      `give it to one program with "env ${name}=VALUE PROGRAM"`,
    );
  if (!side) refuseBarePath(name, value);
  else if (!isIdentifier(name)) throw new WrongUsage(`the env file cannot build on ${name}`, 'set the whole list');
  else if (value.split(':').includes(''))
    throw new WrongUsage(`an empty entry in ${name} would stand for the working directory`, 'name a folder');
  return { name, value };
}

/** A script that only adds to a list leaves our entries in force. */
function isOverridden({ fromScript }: Loaded, { name, value }: Request, side: Side | undefined): boolean {
  const final: Bytes | null | undefined = fromScript?.changes.get(name);
  if (final === undefined) return false;
  if (final === null) return true;
  return side ? !value.split(':').every((entry) => final.split(':').includes(entry)) : final !== value;
}

function kindOfAddition(text: Bytes, { name, value }: Request): Outcome['result'] {
  return value.split(':').every((entry) => assignmentsAdding(text, name, entry).length > 0) ? 'moved' : 'added';
}

function unlikelyEntry({ name, value }: Request): string[] {
  if (/(FLAGS|OPTS|OPTIONS)$/.test(name) && value.startsWith('-'))
    return [
      `entries of ${name} are joined with colons (for blanks, write ${name}="$${name} …" with "envshim edit env")`,
    ];
  const isRelative = name === 'PATH' && value.split(':').some((entry) => !/^[/~$]/.test(entry));
  return isRelative ? ['a relative entry of PATH means another folder wherever you go (type the whole path)'] : [];
}

/** The line stays, since the next login may not bring the entry along, or not in that place. */
function repeatedEntry({ environment, base }: Loaded, { name, value }: Request): string[] {
  const entries = environment.get(name)?.split(':') ?? [];
  const inherited = base.get(name)?.split(':') ?? [];
  const isRepeated = (entry: Bytes): boolean =>
    inherited.includes(entry) && entries.indexOf(entry) !== entries.lastIndexOf(entry);
  return value.split(':').some(isRepeated)
    ? [
        `${name} already comes with that entry, and so has it twice (the first counts; "envshim unset ${name}=ENTRY" takes yours back)`,
      ]
    : [];
}

/** In `set PATH=~/bin:$PATH`, the shell has put in today's list. */
function frozenList({ name, value }: Request): string[] {
  const present = contextFor().inherited.get(name);
  const side = value.endsWith(`:${present}`) ? 'prepend' : value.startsWith(`${present}:`) && 'append';
  if (!present || !side || !isListName(name)) return [];
  return [
    `that writes out all of this shell's ${name}, and hides what a login brings (to add to it, run "envshim unset ${name}" and "envshim set --${side} ${name}=FOLDER")`,
  ];
}

function otherValueHere({ name, value }: Request): string[] {
  const present = contextFor().inherited.get(name);
  return present === undefined || present === value
    ? []
    : [`this shell has another value for ${name} ("envshim why ${name}" tells why)`];
}

function describeOverride({ name }: Outcome): string {
  return `${shown(places().script)} overrides ${name}, because it runs after the env file (change that with "envshim edit script")`;
}
