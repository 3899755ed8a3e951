// What the user meant by a value in which the shell has filled in "$PATH" or "$HOME".

import { spell, type Template } from '../formats/template.ts';
import { ownEnvironment } from '../hosts/node/system.ts';
import { isIdentifier } from '../launch/base/environment.ts';
import type { Bytes } from '../launch/base/system.ts';
import { entriesOf, isListName } from '../launch/session/lists.ts';

export type Side = 'prepend' | 'append';

export interface Request {
  name: Bytes;
  value: Bytes;
  /** The end of a list that the value is added to. */
  side?: Side;
}

/** A list that holds all of today's stands for what was added to it, so that a login still brings its own. */
export function asMeant(typed: readonly Request[]): Request[] {
  return rejoined(typed).flatMap((request) => {
    const { name, value } = request;
    const present = ownEnvironment().get(name) ?? '';
    const at = `:${value}:`.indexOf(`:${present}:`);
    const isList = isListName(name) || (present !== '' && entriesOf(value).every((entry) => entry.startsWith('/')));
    if (at < 0 || !isList || !isIdentifier(name)) return request;
    const ends: Request[] = [
      { name, value: value.slice(0, Math.max(at - 1, 0)), side: 'prepend' },
      { name, value: value.slice(at + present.length + 1), side: 'append' },
    ];
    const added = ends.filter((end) => end.value !== '');
    const isSound = added.length > 0 && added.every((end) => !entriesOf(end.value).includes(''));
    // Where the list is unset, only the spare colon tells that it was meant, and that may as well be a slip.
    return isSound && (present !== '' || (added.length === 1 && !request.side)) ? added : request;
  });
}

/** Each entry that is under the home refers to it, so that the file can move to another machine. */
export function fromHome(value: Bytes): Template {
  const home = ownEnvironment().get('HOME');
  if (!home || home.endsWith('/') || !value.startsWith('/')) return [value];
  return value
    .split(/(:)/)
    .flatMap((entry) => (`${entry}/`.startsWith(`${home}/`) ? [{ name: 'HOME' }, entry.slice(home.length)] : entry));
}

/** With `$HOME` as people write it. */
export function spellPlainly(template: Template): Bytes {
  const spelled = spell(template);
  return spelled.startsWith("'") ? spelled : spelled.replace(/(?<!\\)\$\{HOME\}/g, '$HOME');
}

/** Without quotes, fish makes a word of `PATH=$PATH:/x` for each entry. */
function rejoined(typed: readonly Request[]): Request[] {
  return typed.flatMap((request) => {
    const entries = entriesOf(ownEnvironment().get(request.name));
    const words = typed.filter(({ name }) => name === request.name);
    const first = words[0]?.value ?? '';
    const at = `:${first}:`.indexOf(`:${entries[0]}:`);
    if (words.length < 2 || words.length !== entries.length || at < 0) return request;
    const [before, after] = [first.slice(0, at), first.slice(at + (entries[0]?.length ?? 0))];
    if (!words.every(({ value }, index) => value === before + entries[index] + after)) return request;
    return request === words[0] ? { ...request, value: before + entries.join(':') + after } : [];
  });
}
