import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, fstatSync, mkdirSync, openSync, rmdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { toBytes } from '../hosts/node/bytes.ts';
import { attempt } from '../hosts/node/files.ts';
import { toolEnvironment } from '../hosts/node/records.ts';
import { system } from '../hosts/node/system.ts';
import { failed } from '../launch/base/errno.ts';
import { anothersOnTheWay } from '../launch/base/other-accounts.ts';
import { places, shown } from '../user/places.ts';
import { describeError, Refusal } from '../user/refusal.ts';

const PATIENCE_MS = 60_000;
const NOTICEABLE_MS = 1500;

interface OpenFolder {
  path: string;
  descriptor: number;
}

let announceWait = (): void => {};

export function onLongWait(announce: () => void): void {
  announceWait = announce;
}

/**
 * Lets one run at a time change files, by the kernel's flock on the state folder. That is the same for every container
 * that shares the folder, needs no writing, and is out of the reach of accounts that cannot read the folder.
 * It lasts as long as our descriptor, which no hook or script inherits, so it is never stale.
 */
export async function withLock<Result>(work: () => Promise<Result>): Promise<Result> {
  const { state } = places();
  const made = new Set<string>();
  const open = (): OpenFolder => {
    for (const path of makeFolders(state)) made.add(path);
    return openNearest(state);
  };
  for (;;) {
    const folder = open();
    try {
      await lock(folder);
      // While we waited, other runs may have removed that folder, or made a nearer one.
      const current = open();
      const isSame = identityOf(current) === identityOf(folder);
      closeSync(current.descriptor);
      if (isSame) return await work().finally(() => removeIfEmpty(made));
    } finally {
      closeSync(folder.descriptor);
    }
  }
}

/** Returns those that were missing. Root makes none among another account's. */
function makeFolders(path: string): string[] {
  if (!failed(attempt(() => statSync(path))) || anothersOnTheWay(system, toBytes(path))) return [];
  const above = makeFolders(dirname(path));
  const errno = attempt(() => void mkdirSync(path, 0o700));
  return errno ? above : [...above, path];
}

/** So that a dry run or a refusal leaves nothing. A path is longer than those above it. */
function removeIfEmpty(folders: ReadonlySet<string>): void {
  for (const path of [...folders].sort((one, other) => other.length - one.length)) attempt(() => rmdirSync(path));
}

/** Where there can be no state folder, `set` still saves, and all runs meet at the nearest folder above. */
function openNearest(path: string): OpenFolder {
  try {
    return { path, descriptor: openSync(path, constants.O_RDONLY | constants.O_DIRECTORY) };
  } catch (error) {
    if (path === dirname(path)) throw error;
    return openNearest(dirname(path));
  }
}

function identityOf({ descriptor }: OpenFolder): string {
  const { dev, ino } = fstatSync(descriptor, { bigint: true });
  return `${dev}-${ino}`;
}

/** Node has no flock, but a lock that a child takes on our descriptor outlives the child. BusyBox's has no time limit. */
async function lock({ path, descriptor }: OpenFolder): Promise<void> {
  const flock = spawn('flock', ['0'], {
    env: toolEnvironment(),
    stdio: [descriptor, 'ignore', 'ignore'],
  });
  const timers = [setTimeout(announceWait, NOTICEABLE_MS), setTimeout(() => flock.kill('SIGKILL'), PATIENCE_MS)];
  const [status] = await once(flock, 'exit')
    .catch((error) => {
      throw new Refusal(`cannot lock ${shown(path)}: ${describeError(error)}`, 'flock comes with util-linux');
    })
    .finally(() => timers.forEach(clearTimeout));
  if (status === 0) return;
  if (!flock.killed) throw new Refusal(`cannot lock ${shown(path)}: flock failed`);
  throw new Refusal(
    'another envshim command has been changing files for a minute',
    'answer or stop that one, then try again',
  );
}
