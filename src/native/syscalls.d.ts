/** What the C host gives the engine. A call that fails returns the negated errno. */
declare const host: {
  readonly executed: string;
  readonly argv: string[];
  readonly environment: string[];

  openToRead(path: string): number;
  /** Creates a new file, or with `append` also opens an old one. */
  openToWrite(path: string, append: boolean): number;
  pipe(): [reader: number, writer: number] | number;
  close(descriptor: number): number;
  /** 0 for a descriptor that was inherited, since all of ours close on exec. */
  descriptorFlags(descriptor: number): number;
  read(descriptor: number, most: number): string | number;
  write(descriptor: number, bytes: string): number;
  /** `watched` is a run of words such as `3r` and `4w`. Bit n of the result tells whether the nth is ready. */
  poll(watched: string, milliseconds: number): number;
  stat(
    pathOrDescriptor: string | number,
  ):
    | [device: number, inodeHigh: number, inodeLow: number, mode: number, owner: number, size: number, modified: number]
    | number;
  readLink(path: string): string | number;
  checkExecutable(path: string): number;
  rename(from: string, to: string): number;
  unlink(path: string): number;
  mkdir(path: string): number;

  /** `argv` and `environment` are runs of NUL-terminated strings, and `wiring` one of `from>to,` pairs. */
  spawn(path: string, argv: string, environment: string, wiring: string): number;
  /** The wait status, or EAGAIN while the child runs. */
  reap(pid: number): number;
  exec(path: string, argv: string, environment: string): number;
  /** A descriptor for SIGCHLD and for the signals whose bits are set. */
  watchSignals(mask: number): number;
  stopWatchingSignals(): number;
  readSignal(descriptor: number): number;
  kill(pid: number, signal: number): number;
  exit(status: number): never;
  pid(): number;
  uid(): number;
  now(): number;
};
