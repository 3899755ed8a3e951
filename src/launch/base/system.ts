import type { Errno } from './errno.ts';

/** A string with one character per byte, so that text in any encoding crosses the core unharmed. */
export type Bytes = string;

export interface FileInfo {
  /** Device and inode: equal for two names of one file. */
  id: string;
  kind: 'file' | 'directory' | 'socket' | 'link' | 'other';
  owner: number;
  permissions: number;
  size: number;
  modified: number;
}

export interface FileContent {
  info: FileInfo;
  /** Empty unless the file is a regular one. */
  bytes: Bytes;
}

export interface HeldFile {
  descriptor: number;
  id: string;
  release(): void;
}

/** No call waits for a pipe or a device, and whatever a call creates is private to the user. */
export interface Files {
  stat(path: Bytes, link?: 'the link itself'): FileInfo | Errno;
  checkExecutable(path: Bytes): Errno | undefined;
  readLink(path: Bytes): Bytes | Errno;
  read(path: Bytes, limit: number): FileContent | Errno;
  /** Up to `most` of the names in a folder, in no particular order, and without `.` and `..`. */
  list(path: Bytes, most: number): Bytes[] | Errno;
  /** Keeps a file open until it is released or the process is replaced. */
  hold(path: Bytes): HeldFile | Errno;
  write(path: Bytes, bytes: Bytes, mode: 'create' | 'append'): Errno | undefined;
  rename(from: Bytes, to: Bytes): Errno | undefined;
  remove(path: Bytes): Errno | undefined;
  makeDirectory(path: Bytes): Errno | undefined;
  makeLink(destination: Bytes, path: Bytes): Errno | undefined;
}

export interface Program {
  path: Bytes;
  argv: readonly Bytes[];
  environment: readonly Bytes[];
}

/** A program to run in a session of its own, with stderr and the listed descriptors only. */
export interface ChildRequest extends Program {
  /** What the child can read, by descriptor. */
  inputs: ReadonlyMap<number, Bytes>;
  /** How many bytes the child may write, by descriptor. */
  outputLimits: ReadonlyMap<number, number>;
  /** A chance to start on the output before the child ends. A host need not offer it. */
  onOutput?(output: Child['output']): void;
}

export type ChildEvent =
  | { kind: 'exited'; status: number }
  | { kind: 'killed'; signal: number }
  | { kind: 'interrupted'; signal: number }
  | { kind: 'overflowed' }
  | { kind: 'timed out' };

export interface Child {
  readonly pid: number;
  /** Collects output until something happens. The child's end is reported by every later call too. */
  wait(milliseconds: number): Promise<ChildEvent>;
  output(descriptor: number): Bytes;
  /** Signals the child's process group, and tells whether anybody was left in it. */
  signalGroup(signal: number): boolean;
  close(): void;
}

/** What loading an environment needs from a host. */
export interface System {
  files: Files;
  uid: number;
  pid: number;
  hostName(): Bytes;
  workingDirectory(): Bytes | Errno;
  /** What the name service gives as this account's home, if the host can tell. */
  accountHome?(): Bytes | undefined;
  /** Milliseconds on the monotonic clock, which all processes share. */
  now(): number;
  sleep(milliseconds: number): Promise<void>;
  /** `interrupts` are signals to this process that `wait` reports, unless the caller ignores or blocks them. */
  spawn(request: ChildRequest, interrupts: readonly number[]): Promise<Child | Errno>;
}

/** What a launch needs besides. */
export interface LauncherSystem extends System {
  /** Never fails and never waits long, whatever state stderr is in. */
  writeStderr(bytes: Bytes): void;
  writeStdout(bytes: Bytes): void;
  /** Writes to a descriptor that the caller has left open, if it has. */
  writeInherited(descriptor: number, bytes: Bytes): void;
  /** Becomes the program. It settles only if that failed. */
  exec(program: Program): Promise<Errno>;
  endBySignal(signal: number): never;
}
