// Each entry that `set` adds to a list has a line of its own, which builds on the value above it.

import type { Template } from '../formats/template.ts';
import { ownEnvironment } from '../hosts/node/system.ts';
import type { Changes } from '../launch/base/environment.ts';
import type { Bytes } from '../launch/base/system.ts';
import { evaluateEnvFile } from '../launch/config/env-file.ts';
import type { Assignment } from '../launch/config/env-syntax.ts';
import { expand } from '../launch/config/expand.ts';
import { entriesBeyond, entriesOf, isListName } from '../launch/session/lists.ts';
import { contextFor } from '../user/loading.ts';
import { fromHome, type Side, spellPlainly } from './meant.ts';
import { assignmentsLike, assignmentsOf, withCut, withLines, without } from './rewrite.ts';

/** What programs take these to be while they are unset. For man, an empty entry stands for its own folders. */
const DEFAULTS = new Map([
  ['PATH', '/usr/local/bin:/usr/bin:/bin'],
  ['XDG_DATA_DIRS', '/usr/local/share:/usr/share'],
  ['XDG_CONFIG_DIRS', '/etc/xdg'],
  ['MANPATH', ''],
]);

/** Stands for whatever a login brings along. */
const INHERITED = '\x01';

/** An entry that the file gives already stays where it is, unless `set` put it on the other side. */
export function withEntries(text: Bytes, name: Bytes, list: Bytes, side: Side): Bytes {
  const entries = list.split(':');
  return (side === 'prepend' ? entries.toReversed() : entries).reduce((before, entry) => {
    const rest = without(before, addingAt(before, name, entry, side === 'prepend' ? 'append' : 'prepend'));
    return entriesOf(valuesGiven(rest, name).get(name) ?? '').includes(entry)
      ? rest
      : withLines(rest, lineFor(name, fromHome(entry), side));
  }, text);
}

/** Also out of lines like `PATH=$GOPATH/bin:~/bin:$PATH`, as `migrate` and people write them. */
export function withoutEntry(text: Bytes, name: Bytes, entry: Bytes): Bytes {
  const rest = without(
    text,
    (['prepend', 'append'] as const).flatMap((side) => addingAt(text, name, entry, side)),
  );
  const present = ownEnvironment().with(valuesGiven(rest, name));
  const scope = {
    home: present.get('HOME'),
    lookUp: (other: Bytes) => (other === name ? INHERITED : present.get(other)),
  };
  const listOf = (each: Assignment): Bytes => (each.operator ? INHERITED : '') + (expand(each, scope)?.value ?? '');
  // From the end, so that the lines above keep their numbers.
  return assignmentsOf(rest, name).reduceRight((before, each) => {
    const left = entriesBeyond(listOf(each), entry).join(':');
    if (left === listOf(each)) return before;
    const isIdle = left === INHERITED || (left === '' && isListName(name));
    return isIdle ? without(before, [each]) : withCut(before, each, (shorter) => listOf(shorter) === left);
  }, rest);
}

export function addsEntry(text: Bytes, name: Bytes, entry: Bytes): boolean {
  return withoutEntry(text, name, entry) !== text;
}

/** 0.4 spelled the home out. */
function addingAt(text: Bytes, name: Bytes, entry: Bytes, side: Side): Assignment[] {
  const lines = new Set([fromHome(entry), [entry]].map((written) => lineFor(name, written, side)));
  return [...lines].flatMap((line) => assignmentsLike(text, line));
}

function lineFor(name: Bytes, entry: Template, side: Side): Bytes {
  const joined = (one: Template, other: Template): Template =>
    side === 'prepend' ? [...one, ...other] : [...other, ...one];
  const fallback = DEFAULTS.get(name);
  const rest: Template =
    fallback === undefined
      ? [{ name, branch: { operator: ':+', other: joined([':'], [{ name }]) } }]
      : joined([':'], [{ name, branch: { operator: ':-', other: [fallback] } }]);
  return `${name}=${spellPlainly(joined(entry, rest))}\n`;
}

function valuesGiven(text: Bytes, name: Bytes): Changes {
  const context = contextFor('', ownEnvironment().with(new Map([[name, INHERITED]])));
  return evaluateEnvFile(context, { path: '', text }, context.inherited).values;
}
