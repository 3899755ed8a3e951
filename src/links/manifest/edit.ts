import { isDeepStrictEqual } from 'node:util';
import { type Document, isNode, isSeq, type Node, visit, YAMLSeq } from 'yaml';
import { toBytes } from '../../node/bytes.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { encodeLike } from '../../user/user-file.ts';
import type { ManifestFile } from './file.ts';
import { MANIFEST_VERSION, type ShimData } from './schema.ts';

/** A change to the list of shims. `restore` can reverse it even after the file has changed in other ways. */
export interface ManifestEdit {
  added: ShimData[];
  removed: ShimData[];
}

/** The file's new content, with its comments and its encoding kept. */
export function editManifest(
  { path, document: original, data, file, isLegacy }: ManifestFile,
  { added, removed }: ManifestEdit,
): Buffer {
  const document = original.clone();
  if (!document.has('version')) startManifest(document);
  const list = shimList(document);
  const listed = data.shims ?? [];
  for (let index = listed.length - 1; index >= 0; index--) {
    if (removed.some((shim) => isDeepStrictEqual(shim, listed[index]))) removeKeepingComments(list, index);
  }
  for (const shim of added) {
    if (!listed.some((other) => isDeepStrictEqual(shim, other))) list.add(document.createNode(shim));
  }
  if (isLegacy && /[^ -~]/.test(JSON.stringify(added)))
    throw new Refusal(`${shown(path)}: not UTF-8`, 'save the file as UTF-8');
  const text = document.toString({ lineWidth: 0, flowCollectionPadding: false, indentSeq: !/^- /m.test(file.text) });
  return encodeLike(file, isLegacy ? text : toBytes(text));
}

/** A folder as the manifest spells it: portable between homes, and with no dollar sign taken for a variable. */
export function spellDirectory(directory: string): string {
  return shown(directory).replaceAll('$', '\\$');
}

function startManifest(document: Document): void {
  document.contents = document.createNode({ version: String(MANIFEST_VERSION) });
}

function shimList(document: Document): YAMLSeq {
  const existing = document.get('shims', true);
  if (isSeq(existing)) {
    existing.flow &&= existing.items.length > 0;
    return existing;
  }
  const list = new YAMLSeq();
  if (isNode(existing)) list.commentBefore = commentsIn(existing).join('\n');
  document.set('shims', list);
  return list;
}

function removeKeepingComments(list: YAMLSeq, index: number): void {
  const [item] = list.items.splice(index, 1);
  const next = list.items[index];
  const joined = (later: string | null | undefined): string =>
    [...(isNode(item) ? commentsIn(item) : []), later].filter(Boolean).join('\n');
  if (isNode(next)) next.commentBefore = joined(next.commentBefore);
  else list.comment = joined(list.comment);
}

function commentsIn(root: Node): string[] {
  const comments: string[] = [];
  visit(root, { Node: (_, { commentBefore, comment }) => void comments.push(commentBefore ?? '', comment ?? '') });
  return comments.filter(Boolean);
}
