import type { Environment } from './environment.ts';
import { FOLDERS } from './own-variables.ts';
import type { Bytes } from './system.ts';

const FORMAT = '1';

/** The variables that say where envshim's own files are. */
export const FOLDER_VARIABLES = ['XDG_CONFIG_HOME', 'XDG_STATE_HOME', 'XDG_CACHE_HOME'];

/** A load changed one of them. `from` is empty if it was not set. */
export interface Move {
  name: Bytes;
  from: Bytes;
  to: Bytes;
}

/** The moves that nobody has overruled since. */
export function readMoves(environment: Environment): Move[] {
  const [format, ...words] = environment.get(FOLDERS)?.split(':') ?? [];
  if (format !== FORMAT) return [];
  return words.flatMap((word) => {
    const [name = '', from = '', to = ''] = word.split(',').map(unescape);
    return environment.get(name) === to ? { name, from, to } : [];
  });
}

export function formatMoves(moves: readonly Move[]): Bytes | null {
  if (moves.length === 0) return null;
  return [FORMAT, ...moves.map(({ name, from, to }) => [name, from, to].map(escape).join(','))].join(':');
}
