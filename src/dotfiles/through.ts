// What a copy is to hold, and with which mode: its source, or what its `through` command makes of that.

import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { toRecord } from '../hosts/node/records.ts';
import { ownEnvironment, system } from '../hosts/node/system.ts';
import { load, reasonNotToLoad } from '../launch/load.ts';
import type { ListedLink } from '../manifest/entries.ts';
import { Disk } from '../plan/disk.ts';
import type { Ledger } from '../plan/ledger.ts';
import type { FileVersion } from '../plan/steps.ts';
import { shown } from '../user/places.ts';
import { createRecordingContext } from '../user/recording.ts';
import { describeError, Refusal } from '../user/refusal.ts';

const PRIVATE = 0o600;
const MOST_MEBIBYTES = 256;

type Variables = Record<string, string>;

/** Runs the `through` commands among these links. A failure is kept for whoever asks for that content. */
export async function runCommands(links: readonly ListedLink[], manifest: string): Promise<void> {
  const disk = new Disk();
  const due = links.filter((link) => link.through && link.applies && disk.target(link.source)?.kind === 'file');
  if (due.length === 0) return;
  const variables = await givenVariables();
  const results = new Map<string, Buffer | Refusal>();
  for (const link of due) {
    // One source for several places asks for its passphrase once.
    const job = `${link.source}\0${link.through}`;
    const output = results.get(job) ?? outputOf(link, dirname(manifest), variables);
    results.set(job, output);
    link.output = output;
  }
}

/** A look at a repository that this machine has never synced must run none of its commands. */
export function runKnownCommands(links: readonly ListedLink[], manifest: string, ledger: Ledger): Promise<void> {
  const disk = new Disk();
  const isKnown = ({ through, path }: ListedLink): boolean =>
    through !== undefined && ledger.made.get(disk.realPlace(path))?.manifest === manifest && !!disk.entryAt(path);
  return runCommands(links.filter(isKnown), manifest);
}

/** Throws for a command that has failed. */
export function contentFor(link: ListedLink, disk: Disk): Buffer {
  if (!link.through) return disk.read(link.source);
  if (Buffer.isBuffer(link.output)) return link.output;
  throw new Refusal(whyNoOutput(link));
}

export function modeFor({ source, through, mode }: ListedLink, disk: Disk): number {
  return mode ?? (through ? PRIVATE : (disk.target(source)?.mode ?? 0o644));
}

export function marksOf({ through }: ListedLink): Pick<FileVersion, 'isWithheld'> {
  return through ? { isWithheld: true } : {};
}

/** Text that changes when the variables of the commands do. */
export async function stateOfVariables(): Promise<string> {
  return JSON.stringify(await givenVariables(), (name, value) => (name.startsWith('ENVSHIM_') ? undefined : value));
}

/** Whether its command has failed, or has not been run. */
export function lacksOutput(link: ListedLink): boolean {
  return link.through !== undefined && !Buffer.isBuffer(link.output);
}

/** Why, for a link that lacks it. */
export function whyNoOutput({ output }: ListedLink): string {
  return output instanceof Error ? output.message : 'its "through" command has not run here yet';
}

/** Half a load would put empty values in place of good ones, and so gives its reason instead. */
async function givenVariables(): Promise<Variables | string> {
  const context = createRecordingContext(
    { ...system, spawn: (request) => system.spawn(request, []) },
    ownEnvironment(),
  );
  if (reasonNotToLoad(context)) return toRecord(context.inherited.entries);
  const { environment, hasFailed } = await load(context, { reuse: 'allowed' });
  return hasFailed ? (context.warnings.at(-1)?.cause ?? 'the script failed') : toRecord(environment.entries);
}

function outputOf(
  { source, through = '', origin }: ListedLink,
  cwd: string,
  env: Variables | string,
): Buffer | Refusal {
  const failure = (cause: string, remedy = 'mend it, then sync again'): Refusal =>
    new Refusal(`${origin()}: "${through.trim()}" on ${shown(source)} ${cause}`, remedy);
  if (typeof env === 'string')
    return failure(`lacks its variables: ${env}`, 'see "envshim doctor", or do without them by ENVSHIM_DISABLE=1');
  let input: number | undefined;
  try {
    input = openSync(source, 'r');
    const { error, status, signal, stdout, stderr } = spawnSync('/bin/sh', ['-c', '--', through], {
      cwd,
      env,
      stdio: [input, 'pipe', 'pipe'],
      maxBuffer: MOST_MEBIBYTES * 2 ** 20,
    });
    if (error && 'code' in error && error.code === 'ENOBUFS')
      return failure(`gives more than ${MOST_MEBIBYTES} MiB, which is too large to copy`);
    if (error) throw error;
    const [complaint] = stderr.toString().trim().split('\n');
    if (status === 0) return stdout;
    return failure(`ended with ${signal ?? `status ${status}`}${complaint ? `: ${complaint.slice(0, 200)}` : ''}`);
  } catch (error) {
    return failure(`cannot be run: ${describeError(error)}`);
  } finally {
    if (input !== undefined) closeSync(input);
  }
}
