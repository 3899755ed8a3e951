import { basename, dirname, join, resolve } from 'node:path';
import { isFolder } from '../../manifest/patterns.ts';
import { withLock } from '../../plan/lock.ts';
import { saveFiles } from '../../plan/save.ts';
import { entryAt, realPlace } from '../../user/paths.ts';
import { type Draft, textOfDraft } from './draft.ts';
import { draftFor } from './manifest-text.ts';

export interface WrittenManifest {
  path: string;
  /** Undefined if there is a manifest already. */
  made?: Draft & { text: string };
}

/** `chosen` is the repository, or the manifest to be in it. */
export function writeManifest(chosen: string, dryRun: boolean): Promise<WrittenManifest> {
  const named = resolve(chosen);
  const path = !isFolder(named) && /\.ya?ml$/.test(basename(named)) ? named : join(named, 'manifest.yaml');
  const write = async (): Promise<WrittenManifest> => {
    if (entryAt(path)) return { path };
    const draft = draftFor(dirname(path));
    const text = textOfDraft(draft);
    const file = { realPath: realPlace(path), content: Buffer.from(text), mode: 0o644 & ~process.umask() };
    if (!dryRun) await saveFiles('init', [file]);
    return { path, made: { ...draft, text } };
  };
  return dryRun ? write() : withLock(write);
}
