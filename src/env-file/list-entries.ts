// Each entry that `set` adds to a list has a line of its own, which builds on the value above it.

import type { Template } from '../formats/template.ts';
import { ownEnvironment } from '../hosts/node/system.ts';
import type { Bytes } from '../launch/base/system.ts';
import { evaluateEnvFile } from '../launch/config/env-file.ts';
import type { Assignment } from '../launch/config/env-syntax.ts';
import { expand } from '../launch/config/expand.ts';
import { contextFor } from '../user/loading.ts';
import { fromHome, type Side, spellPlainly } from './meant.ts';
import { assignmentsLike, assignmentsOf, withLines, without } from './rewrite.ts';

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
    return entriesGiven(rest, name).includes(entry) ? rest : withLines(rest, lineFor(name, fromHome(entry), side));
  }, text);
}

export function assignmentsAdding(text: Bytes, name: Bytes, entry: Bytes): Assignment[] {
  const own = (['prepend', 'append'] as const).flatMap((side) => addingAt(text, name, entry, side));
  return own.length > 0 ? own : plainlyAdding(text, name, entry);
}

/** Lines like `PATH=$GOPATH/bin:$PATH`, as `migrate` and people write them. */
function plainlyAdding(text: Bytes, name: Bytes, entry: Bytes): Assignment[] {
  const present = ownEnvironment();
  const lookUp = (other: Bytes) => (other === name ? INHERITED : present.get(other));
  const scope = { home: present.get('HOME') ?? '', lookUp };
  const wanted = [`${entry}:${INHERITED}`, `${INHERITED}:${entry}`];
  return assignmentsOf(text, name).filter(
    (each) => !each.operator && wanted.includes(expand(each, scope)?.value ?? ''),
  );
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

function entriesGiven(text: Bytes, name: Bytes): Bytes[] {
  const context = contextFor('', ownEnvironment().with(new Map([[name, INHERITED]])));
  return evaluateEnvFile(context, { path: '', text }, context.inherited).values.get(name)?.split(':') ?? [];
}
