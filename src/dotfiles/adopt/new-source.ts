import { dirname, join, relative } from 'node:path';
import { ENV_FILE_NAME, SCRIPT_NAME } from '../../launch/config/configuration.ts';
import type { Manifest } from '../../manifest/manifest.ts';
import type { Disk } from '../../plan/disk.ts';
import { isWithin } from '../../user/paths.ts';
import { places } from '../../user/places.ts';

/**
 * A free place in the repository: `config/nvim` for `~/.config/nvim`, and `root/etc/hosts` for `/etc/hosts`.
 * Without its dot a file is in sight, and a `.gitignore` does not act on the repository.
 */
export function newSourceFor(path: string, manifest: Manifest, disk: Disk): string {
  const { home } = places();
  const repository = dirname(manifest.realPath);
  const names = (isWithin(home, path) ? relative(home, path).replace(/^\.(?=[^./])/, '') : `root${path}`).split('/');
  // What is put at or inside one of these would be linked, or loaded, along with it.
  const reserved = new Set([
    ...manifest.entries.map(({ source }) => source),
    manifest.realPath,
    ...[SCRIPT_NAME, ENV_FILE_NAME, '.git'].map((name) => join(repository, name)),
  ]);
  return names.reduce((folder, name, index) => {
    for (let attempt = 1; ; attempt++) {
      const place = join(folder, attempt === 1 ? name : `${name}-${attempt}`);
      const kind = disk.entryAt(place)?.kind;
      if (!reserved.has(place) && (!kind || (kind === 'folder' && index < names.length - 1))) return place;
    }
  }, repository);
}
