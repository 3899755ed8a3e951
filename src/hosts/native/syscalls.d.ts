/** What the C host gives the engine. A call that fails returns the negated errno. */
declare const host: {
  openToRead(path: string): number;
  /** Creates a new file, or with `append` also opens an old one. */
  openToWrite(path: string, append: boolean): number;
  pipe(): [reader: number, writer: number] | number;
  close(descriptor: number): number;
  /** 0 for a descriptor that was inherited, since all of ours close on exec. */
  descriptorFlags(descriptor: number): number;
  read(descriptor: number, most: number): string | number;
  /** The next `linux_dirent64` records; empty at the end. */
  readDirectory(descriptor: number): string | number;
  write(descriptor: number, bytes: string): number;
  /** Bit n of the result tells whether the nth descriptor is ready, counting the readers first. */
  poll(readers: number[], writers: number[], milliseconds: number): number;
  stat(pathOrDescriptor: string | number, ofLink: boolean): import('../../launch/base/file-info.ts').Status | number;
  readLink(path: string): string | number;
  checkExecutable(path: string): number;
  rename(from: string, to: string): number;
  unlink(path: string): number;
  mkdir(path: string): number;
  symlink(destination: string, path: string): number;

  /** `wiring` holds pairs: one of our descriptors, and its number in the child. */
  spawn(path: string, argv: readonly string[], environment: readonly string[], wiring: number[]): number;
  /** The wait status, or EAGAIN while the child runs. */
  reap(pid: number): number;
  exec(path: string, argv: readonly string[], environment: readonly string[]): number;
  /** A descriptor for SIGCHLD and for the signals whose bits are set. */
  watchSignals(mask: number): number;
  stopWatchingSignals(): number;
  readSignal(descriptor: number): number;
  kill(pid: number, signal: number): number;
  exit(status: number): never;
  pid(): number;
  uid(): number;
  now(): number;
  hostName(): string;
  workingDirectory(): string | number;

  /** These three are about the inherited environment. */
  find(name: string, from: number): number;
  names(): string;
  totalLength(): number;

  digest(bytes: string): string;
  matchListing(
    listing: string,
    separator: string,
    spelling: readonly string[],
    entries: readonly string[],
  ): [string, string[]];
  includes(bytes: string, part: string): boolean;
};

/** What the C host calls. The code around it has run during the build, and must not touch the system. */
declare var main: (executed: string, argv: string[], environment: string[]) => void;
