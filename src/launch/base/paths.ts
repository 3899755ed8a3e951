import type { Bytes } from './system.ts';

export function baseName(path: Bytes): Bytes {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function directoryOf(path: Bytes): Bytes {
  const slash = path.lastIndexOf('/');
  return slash < 0 ? '.' : path.slice(0, slash || 1);
}

export function join(directory: Bytes, name: Bytes): Bytes {
  return directory.endsWith('/') ? directory + name : `${directory}/${name}`;
}

/** Where `path` leads when it is read from `directory`. */
export function resolveFrom(directory: Bytes, path: Bytes): Bytes {
  return path.startsWith('/') ? path : join(directory, path);
}

/** The path as people write it, with `~` for the home directory. */
export function abbreviate(path: string, home: string | undefined): string {
  return home && home !== '/' && path.startsWith(join(home, '')) ? `~/${path.slice(join(home, '').length)}` : path;
}

/** `zsh` for `zsh-5.9`, `ksh93` and the like, and for Debian's `zsh-static`. */
export function withoutVersion(name: Bytes): Bytes {
  let end = name.endsWith('-static') ? name.lastIndexOf('-') : name.length;
  while (end > 0 && '-.0123456789'.includes(name.charAt(end - 1))) end--;
  return name.slice(0, end);
}
