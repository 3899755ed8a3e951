import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { contentOf, draftOf, listAt, removeKeepingComments, spellDirectory } from './edit.ts';
import type { ManifestFile } from './file.ts';

export interface NewLink {
  /** Relative to the manifest's folder. */
  source: string;
  path: string;
}

/** The file's content with these links at the end of its list, and with its comments and its encoding kept. */
export function withLinks(manifest: ManifestFile, links: readonly NewLink[]): Buffer {
  const unspellable = links.find((link) => link.path.includes('\\$'));
  if (unspellable) throw new Refusal(`a manifest cannot spell the \\$ in ${shown(unspellable.path)}`, 'rename it');
  const entries = links.map((link) => ({ source: spellSource(link.source), to: spellDirectory(link.path) }));
  const document = draftOf(manifest);
  const list = listAt(document, ['links'], manifest.data.links);
  for (const entry of entries) list.add(document.createNode(entry));
  return contentOf(manifest, document, entries);
}

/** The file's content without the top level's entries for these sources. Undefined if it has none of them. */
export function withoutSources(manifest: ManifestFile, sources: readonly string[]): Buffer | undefined {
  const spelled = new Set(sources.map(spellSource));
  const indexes = (manifest.data.links ?? []).flatMap(({ source }, index) => (spelled.has(source) ? index : []));
  if (indexes.length === 0) return undefined;
  const document = draftOf(manifest);
  const list = listAt(document, ['links'], manifest.data.links);
  for (const index of indexes.toReversed()) removeKeepingComments(list, index);
  return contentOf(manifest, document, []);
}

function spellSource(source: string): string {
  return spellDirectory(source.replace(/^~/, './~'));
}
