import { editManifest, type ManifestEdit } from '../../manifest/edit.ts';
import type { ManifestFile } from '../../manifest/file.ts';
import type { Plan } from '../../plan/plan.ts';

export function planManifestEdit(plan: Plan, manifest: ManifestFile, edit: ManifestEdit): void {
  if (edit.added.length + edit.removed.length === 0) return;
  const { realPath, stored } = manifest.file;
  plan.write(plan.locate(realPath), editManifest(manifest, edit), { mode: stored?.mode ?? 0o644 });
}
