import { join } from 'node:path';
import { entryAt } from '../user/paths.ts';
import type { LinkEntry } from './entries.ts';

/** What a path below the source is called at the destination. */
export function dotted(name: string, dots: LinkEntry['dots']): string {
  if (dots === 'marked') return name.replace(/(?<=^|\/)dot-(?=[^./])/g, '.');
  return dots === 'implied' && !name.startsWith('.') ? `.${name}` : name;
}

/** The reverse: the path below `source` for this name, if any can have it. What is there already keeps its spelling. */
export function undotted(name: string, dots: LinkEntry['dots'], source: string): string | undefined {
  const marked = (folder: string, part: string): string =>
    join(folder, entryAt(join(source, folder, part)) ? part : part.replace(/^\.(?=[^.])/, 'dot-'));
  if (!dots || !name) return name;
  const spelled = dots === 'marked' ? name.split('/').reduce(marked, '') : name.replace(/^\./, '');
  return dotted(spelled, dots) === name ? spelled : undefined;
}
