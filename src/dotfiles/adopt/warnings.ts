import { join, relative } from 'node:path';
import type { ListedLink } from '../../manifest/manifest.ts';
import type { Disk } from '../../plan/disk.ts';
import { isWithin } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { admits } from './cover.ts';
import { everythingIn, isInsideGit } from './refusals.ts';

const SECRET_NAME = /\/(\.ssh\/id_[^/]*(?<!\.pub)|\.gnupg\/private-keys[^/]*\/.*|\.netrc|\.git-credentials)$/;

/** What to know before the next commit. To be asked while the file or folder is still at `path`. */
export function warningsAbout({ path, source }: ListedLink, repository: string, disk: Disk): string[] {
  const files = [path, ...everythingIn(disk, path)].filter(
    (each) => disk.entryAt(each)?.kind === 'file' && !isInsideGit(relative(path, each)),
  );
  const isPrivate = (file: string): boolean =>
    SECRET_NAME.test(file) || ((disk.entryAt(file)?.mode ?? 0) & 0o077) === 0;
  const isIgnoredByGit = (file: string): boolean =>
    isWithin(repository, file) &&
    !admits({ source: repository, ignore: [] }, relative(repository, file), false, repository);
  const { envFile, script, localFile } = places();
  const holdsVariables = (file: string): boolean =>
    [envFile, script].some((own) => disk.realPath(own) === disk.realPath(file));
  return [
    ...warning(
      files.filter(isPrivate).filter(holdsVariables),
      `private, and git keeps neither secrets nor modes (before you commit, move any secret to ${shown(localFile)} with "envshim edit local")`,
    ),
    ...warning(
      files.filter((file) => isPrivate(file) && !holdsVariables(file)),
      'private, and git keeps neither secrets nor modes (encrypt it before you commit, or undo this with "envshim restore")',
    ),
    ...warning(
      files.map((file) => join(source, relative(path, file))).filter(isIgnoredByGit),
      'ignored by git, and will not reach other machines (mend .gitignore, or use "git add -f")',
    ),
  ];
}

function warning([first, ...more]: readonly string[], what: string): string[] {
  if (first === undefined) return [];
  return [`${shown(first)} ${more.length > 0 ? `and ${more.length} more are` : 'is'} ${what}`];
}
