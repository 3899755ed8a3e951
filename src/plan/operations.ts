import * as fs from 'node:fs';
import { sudoOrDoas } from '../machine/programs.ts';
import { writeDurably } from '../user/user-file.ts';

export interface Owner {
  uid: number;
  gid: number;
}

/** The effects that steps are made of. */
export interface FileOperations {
  makeFolder(path: string, attributes: { mode?: number; owner?: Owner }): Promise<void>;
  removeFolder(path: string): Promise<void>;
  symlink(destination: string, path: string): Promise<void>;
  hardLink(existing: string, path: string): Promise<void>;
  writeFile(path: string, content: Buffer, attributes: { mode: number; owner?: Owner }): Promise<void>;
  rename(from: string, to: string): Promise<void>;
  remove(path: string): Promise<void>;
}

export const directly: FileOperations = {
  async makeFolder(path, { mode, owner }) {
    fs.mkdirSync(path);
    if (mode !== undefined) fs.chmodSync(path, mode);
    handOver(path, owner);
  },
  removeFolder: async (path) => fs.rmdirSync(path),
  symlink: async (destination, path) => fs.symlinkSync(destination, path),
  hardLink: async (existing, path) => fs.linkSync(existing, path),
  async writeFile(path, content, { mode, owner }) {
    writeDurably(path, content, mode);
    handOver(path, owner);
  },
  rename: async (from, to) => fs.renameSync(from, to),
  remove: async (path) => fs.unlinkSync(path),
};

/** Standard tools only: neither Node nor any code from the user's home runs as root. */
export const throughSudo: FileOperations = {
  makeFolder: (path, { mode = 0o755, owner }) => sudo(['install', '-d', ...installFlags(mode, owner), '--', path]),
  removeFolder: (path) => sudo(['rmdir', '--', path]),
  symlink: (destination, path) => sudo(['ln', '-sT', '--', destination, path]),
  hardLink: (existing, path) => sudo(['ln', '-T', '--', existing, path]),
  async writeFile(path, content, { mode, owner }) {
    await sudo(['install', ...installFlags(mode, owner), '--', '/dev/null', path]);
    await sudo(['dd', `of=${path}`, 'conv=fsync'], content);
  },
  rename: (from, to) => sudo(['mv', '-fT', '--', from, to]),
  remove: (path) => sudo(['rm', '--', path]),
};

/** It may ask for a password, on the terminal. */
export function sudoWorks(): Promise<boolean> {
  return sudo(['true']).then(
    () => true,
    () => false,
  );
}

/** Only root can give a file away. */
function handOver(path: string, owner: Owner | undefined): void {
  if (owner && process.geteuid?.() === 0) fs.chownSync(path, owner.uid, owner.gid);
}

function installFlags(mode: number, owner: Owner | undefined): string[] {
  return ['-m', mode.toString(8), ...(owner ? ['-o', `${owner.uid}`, '-g', `${owner.gid}`] : [])];
}

async function sudo(command: readonly string[], input: Buffer = Buffer.alloc(0)): Promise<void> {
  const { execa } = await import('execa');
  const program = sudoOrDoas();
  const { failed, stderr, code } = await execa(program, ['--', ...command], { input, reject: false });
  if (failed)
    throw new Error(
      code === 'ENOENT'
        ? 'sudo is not installed'
        : stderr.split('\n').at(-1)?.replace(/\.$/, '') || `${program} failed`,
    );
}
