import { isDeepStrictEqual } from 'node:util';
import { type Document, isAlias, isMap, isNode, isSeq, type Node, visit, YAMLSeq } from 'yaml';
import { toBytes } from '../hosts/node/bytes.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { encodeLike } from '../user/user-file.ts';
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
  const document = draftOf(manifest);
  for (const group of new Set([...added, ...removed].map((entry) => withGroup(entry).group))) {
    const section = manifest.sectionData(group);
    // A group that has been deleted since takes nothing back.
    if (!section) continue;
    const inGroup = (entries: EditedShim[]): ShimData[] =>
      entries.map(withGroup).flatMap((entry) => (entry.group === group ? [entry.shim] : []));
    const list = shimList(document, group === undefined ? [] : ['groups', group], section);
    editList(document, list, section.shims ?? [], { added: inGroup(added), removed: inGroup(removed) });
  }
  return contentOf(manifest, document, added);
}

/** A copy of the document to edit. An empty one is given its version. */
export function draftOf(manifest: ManifestFile): Document {
  const document = manifest.document.clone();
  if (!document.has('version')) document.contents = document.createNode({ version: String(MANIFEST_VERSION) });
  return document;
}

/** The draft in the file's own indentation and encoding, which has to be able to hold what was `added`. */
export function contentOf({ path, file, isLegacy }: ManifestFile, draft: Document, added: readonly unknown[]): Buffer {
  if (isLegacy && /[^ -~]/.test(JSON.stringify(added)))
    throw new Refusal(`${shown(path)}: not UTF-8`, 'save the file as UTF-8');
  const indent = /^ +(?=[^\s#])/m.exec(file.text)?.[0].length ?? 2;
  const indentSeq = !/^- /m.test(file.text);
  const text = draft.toString({ lineWidth: 0, flowCollectionPadding: false, indent, indentSeq });
  return encodeLike(file, isLegacy ? text : toBytes(text));
}

/** A folder as the manifest spells it: portable between homes, and with no dollar sign taken for a variable. */
export function spellDirectory(directory: string): string {
  return shown(directory).replaceAll('$', '\\$');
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

function shimList(document: Document, section: readonly string[], data: SectionData): YAMLSeq {
  if (!isMap(document.getIn(section, true))) document.setIn(section, document.createNode(data));
  return listAt(document, [...section, 'shims'], data.shims);
}

/** The list to add to. An alias is written out as `items`, since the edit is meant for this place alone. */
export function listAt(document: Document, keys: readonly string[], items: unknown): YAMLSeq {
  if (isAlias(document.getIn(keys, true))) document.setIn(keys, document.createNode(items));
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

export function removeKeepingComments(list: YAMLSeq, index: number): void {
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
