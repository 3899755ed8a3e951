// Notes what a decision looks at. For as long as all of that stays the same, so does the decision.

import type { Environment } from '../base/environment.ts';
import { type Errno, failed, isAbsence } from '../base/errno.ts';
import { join } from '../base/paths.ts';
import type { Bytes, FileContent, FileInfo, Files } from '../base/system.ts';
import { MOST_FILES } from '../config/watch.ts';
import type { Fact } from '../script/shells/facts.ts';

export class Witness {
  readonly files: Files;
  readonly environment: Environment;
  private readonly variables = new Map<Bytes, Bytes | undefined>();
  private readonly found = new Map<Bytes, FileInfo>();
  private readonly missing = new Map<Bytes, 'unnamed' | 'leadsNowhere'>();
  /** By the files' ids, since the way to one may pass several names of it. */
  private readonly contents = new Map<string, Bytes>();
  private readonly listings = new Map<Bytes, readonly Bytes[]>();
  private isInDoubt = false;

  constructor(files: Files, environment: Environment) {
    this.environment = Object.create(environment) as Environment;
    this.environment.get = (name) => {
      const value = environment.get(name);
      this.variables.set(name, value);
      return value;
    };
    this.files = {
      ...files,
      stat: (path, link) => {
        const info = files.stat(path, link);
        // Only root's check of the folders asks for a link itself, and that is made again before any load.
        if (!link) this.noteInfo(path, info);
        return info;
      },
      readLink: (path) => {
        const destination = files.readLink(path);
        if (failed(destination) && isAbsence(destination)) this.missing.set(path, 'unnamed');
        return destination;
      },
      read: (path, limit) => {
        const file = files.read(path, limit);
        this.noteInfo(path, failed(file) ? file : file.info);
        if (!failed(file) && file.info.kind === 'file') this.noteContent(file);
        return file;
      },
      list: (path, most) => {
        const names = files.list(path, most);
        if (failed(names)) this.noteInfo(path, names);
        else this.noteListing(path, names, most);
        return names;
      },
    };
  }

  /** Undefined if a shell could not tell by itself that something has changed. */
  facts(): Fact[] | undefined {
    const { variables, found, missing, contents, listings } = this;
    if (this.isInDoubt || this.hasGoneByStamps()) return undefined;
    const facts: Fact[] = [];
    variables.forEach((value, name) => {
      facts.push((say) => (value === undefined ? say.notExported(name) : say.exported(name, value)));
    });
    missing.forEach((how, path) => void facts.push((say) => say[how](path)));
    const paths = [...found.keys()];
    found.forEach(({ id }, path) => {
      const [bytes, inside] = [contents.get(id), join(path, '')];
      if (bytes !== undefined) facts.push((say) => say.holds(path, bytes));
      else if (!paths.some((other) => other !== path && other.startsWith(inside)))
        facts.push((say) => say.isFolder(path));
    });
    // Each shell sorts names in its own way. With as many as before, and each of them still there, they are the same.
    listings.forEach((names, folder) => {
      facts.push((say) => say.hasEntries(folder, names.length));
      for (const path of names.map((name) => join(folder, name)))
        if (!found.has(path)) facts.push((say) => say.named(path));
    });
    return facts;
  }

  private noteInfo(path: Bytes, info: FileInfo | Errno): void {
    if (!failed(info)) {
      this.isInDoubt ||= (this.found.get(path) ?? info).id !== info.id;
      this.found.set(path, info);
    } else if (!isAbsence(info)) this.isInDoubt = true;
    else if (!this.missing.has(path)) this.missing.set(path, 'leadsNowhere');
  }

  private noteContent({ bytes, info: { id, size } }: FileContent): void {
    this.isInDoubt ||= bytes.length !== size || bytes.includes('\0') || (this.contents.get(id) ?? bytes) !== bytes;
    this.contents.set(id, bytes);
  }

  private noteListing(path: Bytes, names: readonly Bytes[], most: number): void {
    const sorted = [...names].sort();
    this.isInDoubt ||= names.length >= most || (this.listings.get(path) ?? sorted).join('/') !== sorted.join('/');
    this.listings.set(path, sorted);
  }

  /** Whether a time, a size or an inode may have stood in for what a file or a folder holds. */
  private hasGoneByStamps(): boolean {
    const { found, contents, listings } = this;
    const listed = [...listings.keys()].map((path) => found.get(path)?.id);
    const wasPassedOver = ([path, { kind, id }]: [Bytes, FileInfo]): boolean =>
      kind === 'directory' ? !listings.has(path) && listed.includes(id) : !contents.has(id);
    return found.size >= MOST_FILES || [...found].some(wasPassedOver);
  }
}
