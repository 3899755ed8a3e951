// An assignment as the env file would say it.

import type { Template } from '../../formats/template.ts';
import { toBytes } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { isShellOnly } from '../../launch/config/env-shell-names.ts';
import type { Assignment, Command, Piece, Syntax } from '../../shell/reader/tree.ts';
import { programOf } from '../../shell/reader/words.ts';
import { places } from '../../user/places.ts';

/** Undefined where it takes a shell. */
export function plainValue(assignment: Assignment, command: Command, syntax: Syntax): Template | undefined {
  const { name, operation, value, isList, scope } = assignment;
  const isStored = programOf(command) === 'SETUVAR';
  const isFishPath = command.words.some(({ text }) => /^fish_(add_path|user_paths)$/.test(text));
  if (isFishPath || scope === 'local' || !['set', 'append', 'prepend'].includes(operation)) return undefined;
  if (value.length === 0 && !isStored) return undefined;

  // An element that is unset, or that is a list itself, gives none or many; only a lone PATH comes out the same.
  const isRisky = (pieces: readonly Piece[]): boolean =>
    isList &&
    pieces.some(
      (piece) =>
        piece.kind === 'variable' &&
        !piece.isQuoted &&
        /path$/i.test(piece.name) &&
        (pieces.length > 1 || name !== 'PATH'),
    );
  const elements = value.map(({ pieces }) => (isRisky(pieces) ? undefined : templateOf(pieces, isStored)));
  const isPathList = syntax === 'zsh' || name.endsWith('PATH') || command.words.some(({ text }) => text === '--path');
  const separator = !isList ? '' : isPathList ? ':' : ' ';
  if (operation !== 'set' && isList && name !== 'PATH') return undefined;
  if (operation !== 'set') elements.splice(operation === 'append' ? 0 : elements.length, 0, [{ name }]);
  if (elements.includes(undefined)) return undefined;
  return elements.flatMap((element, at) => [...(at > 0 && separator ? [separator] : []), ...(element ?? [])]);
}

function templateOf(pieces: readonly Piece[], isStored: boolean): Template | undefined {
  const template: Template = [];
  for (const piece of pieces) {
    if (piece.kind === 'home') template.push({ name: 'HOME' });
    // biome-ignore lint/suspicious/noControlCharactersInRegex: the env file has no escapes for them
    else if (piece.kind === 'text' && (isStored || !/[\0-\x08\x0b-\x1f\x7f]/.test(piece.text)))
      template.push(...withHome(isStored ? toBytes(piece.text) : piece.text));
    else if (piece.kind !== 'variable' || isShellOnly(piece.name) || /^(hostname|version)$/.test(piece.name))
      return undefined;
    else {
      const { operator } = piece;
      const other = templateOf(piece.other ?? [], isStored);
      if (!other) return undefined;
      template.push({
        name: piece.name === 'path' ? 'PATH' : piece.name,
        ...(operator && { branch: { operator, other } }),
      });
    }
  }
  return template;
}

/** Installers write the home out. As a reference, it also holds on another machine. */
function withHome(text: Bytes): Template {
  const home = toBytes(places().home);
  const parts = text.split(/(?<=:)/).flatMap((entry): Template => {
    const isInHome = home !== '/' && entry.startsWith(home) && /^([/:]|$)/.test(entry.slice(home.length));
    return isInHome ? [{ name: 'HOME' }, entry.slice(home.length)] : [entry];
  });
  return parts.filter((part) => part !== '');
}
