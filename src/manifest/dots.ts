import type { LinkEntry } from './entries.ts';

/** What a path below the source is called at the destination. */
export function dotted(name: string, dots: LinkEntry['dots']): string {
  if (dots === 'marked') return name.replace(/(?<=^|\/)dot-(?=[^./])/g, '.');
  return dots === 'implied' && !name.startsWith('.') ? `.${name}` : name;
}
