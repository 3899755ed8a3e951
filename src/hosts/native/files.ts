import { EIO, type Errno, failed } from '../../launch/base/errno.ts';
import { FileStatus } from '../../launch/base/file-info.ts';
import type { Bytes, FileContent, FileInfo, Files } from '../../launch/base/system.ts';

/** Where the name starts in a `linux_dirent64`, which is padded to a multiple of eight bytes. */
const NAME_OFFSET = 19;

export const files: Files = {
  stat,
  checkExecutable: (path) => errorOf(host.checkExecutable(path)),
  readLink: (path) => host.readLink(path),

  read(path, limit) {
    const descriptor = host.openToRead(path);
    if (descriptor < 0) return descriptor;
    const content = readOpened(descriptor, limit);
    host.close(descriptor);
    return content;
  },

  list(path, most) {
    // With the slash, nothing but a folder is opened.
    const descriptor = host.openToRead(`${path}/`);
    if (descriptor < 0) return descriptor;
    const names = listOpened(descriptor, most);
    host.close(descriptor);
    return names;
  },

  hold(path) {
    const descriptor = host.openToRead(path);
    const info = descriptor < 0 ? descriptor : stat(descriptor);
    return failed(info) ? info : { descriptor, id: info.id, release: () => host.close(descriptor) };
  },

  write(path, bytes, mode) {
    const descriptor = host.openToWrite(path, mode === 'append');
    if (descriptor < 0) return descriptor;
    const errno = writeAll(descriptor, bytes);
    const closed = host.close(descriptor);
    return errno ?? errorOf(closed);
  },

  rename: (from, to) => errorOf(host.rename(from, to)),
  remove: (path) => errorOf(host.unlink(path)),
  makeDirectory: (path) => errorOf(host.mkdir(path)),
  makeLink: (destination, path) => errorOf(host.symlink(destination, path)),
};

function stat(file: Bytes | number, link?: 'the link itself'): FileInfo | Errno {
  const status = host.stat(file, link !== undefined);
  return failed(status) ? status : new FileStatus(status);
}

function readOpened(descriptor: number, limit: number): FileContent | Errno {
  const info = stat(descriptor);
  if (failed(info)) return info;
  // Files under /proc claim to be empty.
  const wanted = info.kind === 'file' ? Math.min(info.size || limit, limit) : 0;
  let bytes = '';
  while (bytes.length < wanted) {
    const piece = host.read(descriptor, wanted - bytes.length);
    if (failed(piece)) return piece;
    if (piece === '') break;
    bytes += piece;
  }
  return { info, bytes };
}

function listOpened(descriptor: number, most: number): Bytes[] | Errno {
  const names: Bytes[] = [];
  while (names.length < most) {
    const records = host.readDirectory(descriptor);
    if (failed(records)) return records;
    if (records === '') break;
    for (let at = 0; at < records.length; ) {
      const name = records.slice(at + NAME_OFFSET, records.indexOf('\0', at + NAME_OFFSET));
      if (name !== '.' && name !== '..') names.push(name);
      at += (NAME_OFFSET + name.length + 8) & ~7;
    }
  }
  return names.slice(0, most);
}

export function writeAll(descriptor: number, bytes: Bytes): Errno | undefined {
  for (let rest = bytes; rest !== ''; ) {
    const written = host.write(descriptor, rest);
    if (written <= 0) return written || EIO;
    rest = rest.slice(written);
  }
  return undefined;
}

function errorOf(result: number): Errno | undefined {
  return result < 0 ? result : undefined;
}
