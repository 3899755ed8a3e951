import { isDeepStrictEqual } from 'node:util';
import { type Document, isAlias, isMap, isNode, isSeq, type Node, visit, YAMLSeq } from 'yaml';
import { toBytes } from '../../node/bytes.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { encodeLike } from '../../user/user-file.ts';
import type { ManifestFile } from './file.ts';
import { MANIFEST_VERSION, type SectionData, type ShimData } from './schema.ts';

/** An entry at the top level, or in a group. */
export type EditedShim = ShimData | { group: string; shim: ShimData };

/** A change to the lists of shims. `restore` can reverse it even after the file has changed in other ways. */
export interface ManifestEdit {
  added: EditedShim[];
  removed: EditedShim[];
}

/** The file's new content, with its comments and its encoding kept. */
export function editManifest(manifest: ManifestFile, { added, removed }: ManifestEdit): Buffer {
  const { path, document: original, file, isLegacy } = manifest;
  const document = original.clone();
  if (!document.has('version')) startManifest(document);
  for (const group of new Set([...added, ...removed].map((entry) => withGroup(entry).group))) {
    const section = manifest.sectionData(group);
    // A group that has been deleted since takes nothing back.
    if (!section) continue;
    const inGroup = (entries: EditedShim[]): ShimData[] =>
      entries.map(withGroup).flatMap((entry) => (entry.group === group ? [entry.shim] : []));
    const list = shimList(document, group === undefined ? [] : ['groups', group], section);
    editList(document, list, section.shims ?? [], { added: inGroup(added), removed: inGroup(removed) });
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

function withGroup(entry: EditedShim): { group?: string; shim: ShimData } {
  return typeof entry === 'object' && 'group' in entry ? entry : { shim: entry };
}

function editList(
  document: Document,
  list: YAMLSeq,
  listed: readonly ShimData[],
  { added, removed }: Record<keyof ManifestEdit, ShimData[]>,
): void {
  for (let index = listed.length - 1; index >= 0; index--) {
    if (removed.some((shim) => isDeepStrictEqual(shim, listed[index]))) removeKeepingComments(list, index);
  }
  for (const shim of added) {
    if (!listed.some((other) => isDeepStrictEqual(shim, other))) list.add(document.createNode(shim));
  }
}

/** An alias is written out, since the edit is meant for this section alone. */
function shimList(document: Document, section: readonly string[], data: SectionData): YAMLSeq {
  const keys = [...section, 'shims'];
  if (!isMap(document.getIn(section, true))) document.setIn(section, document.createNode(data));
  if (isAlias(document.getIn(keys, true))) document.setIn(keys, document.createNode(data.shims));
  const existing = document.getIn(keys, true);
  if (isSeq(existing)) {
    existing.flow &&= existing.items.length > 0;
    return existing;
  }
  const list = new YAMLSeq();
  if (isNode(existing)) list.commentBefore = commentsIn(existing).join('\n');
  document.setIn(keys, list);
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
