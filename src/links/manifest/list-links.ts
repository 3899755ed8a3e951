import { type Document, isAlias, isNode, isSeq, YAMLSeq } from 'yaml';
import { toBytes } from '../../node/bytes.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { encodeLike } from '../../user/user-file.ts';
import { spellDirectory } from './edit.ts';
import type { ManifestFile } from './file.ts';
import { MANIFEST_VERSION } from './schema.ts';

export interface NewLink {
  /** Relative to the manifest's folder. */
  source: string;
  path: string;
}

/** The file's content with these links at the end of its list, and with its comments and its encoding kept. */
export function withLinks(manifest: ManifestFile, links: readonly NewLink[]): Buffer {
  const { path, document: original, file, isLegacy } = manifest;
  const unspellable = links.find((link) => link.path.includes('\\$'));
  if (unspellable) throw new Refusal(`a manifest cannot spell the \\$ in ${shown(unspellable.path)}`, 'rename it');
  const entries = links.map((link) => ({
    source: spellDirectory(link.source.replace(/^~/, './~')),
    to: spellDirectory(link.path),
  }));
  if (isLegacy && /[^ -~]/.test(JSON.stringify(entries)))
    throw new Refusal(`${shown(path)}: not UTF-8`, 'save the file as UTF-8');
  const document = original.clone();
  if (!document.has('version')) document.contents = document.createNode({ version: String(MANIFEST_VERSION) });
  if (isAlias(document.get('links', true))) document.set('links', document.createNode(manifest.data.links));
  const list = linkList(document);
  for (const entry of entries) list.add(document.createNode(entry));
  const indent = /^ +(?=[^\s#])/m.exec(file.text)?.[0].length ?? 2;
  const indentSeq = !/^- /m.test(file.text);
  const text = document.toString({ lineWidth: 0, flowCollectionPadding: false, indent, indentSeq });
  return encodeLike(file, isLegacy ? text : toBytes(text));
}

function linkList(document: Document): YAMLSeq {
  const existing = document.get('links', true);
  if (isSeq(existing)) {
    existing.flow &&= existing.items.length > 0;
    return existing;
  }
  const list = new YAMLSeq();
  if (isNode(existing)) list.commentBefore = [existing.commentBefore, existing.comment].filter(Boolean).join('\n');
  document.set('links', list);
  return list;
}
