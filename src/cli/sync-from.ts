// `sync --from`: a clone, and the user's word on the commands that it brings.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cloneRepository } from '../dotfiles/init/clone.ts';
import { quoteIfNeeded } from '../hosts/node/bytes.ts';
import { commandFor } from '../manifest/command.ts';
import { chooseSections } from '../manifest/groups.ts';
import { type Manifest, readManifest } from '../manifest/manifest.ts';
import { InTheWay } from '../plan/plan.ts';
import { refuseAnothersHome } from '../user/other-accounts.ts';
import { entryAt, realPath } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { printable } from '../user/wording.ts';
import type { Options } from './catalogue.ts';
import { givenPath } from './operands.ts';
import { complain } from './output.ts';
import { canAsk, choose } from './prompts.ts';

/** Calls `sync` with the manifest of the clone. A dry run clones into a folder that is then taken away. */
export async function syncFrom(
  url: string,
  options: Options,
  sync: (manifest: string) => Promise<number>,
): Promise<number> {
  const into = givenPath(options.into) ?? join(places().home, 'dotfiles');
  refuseAnothersHome(into);
  const scratch = options.dryRun ? mkdtempSync(join(tmpdir(), 'envshim-')) : undefined;
  try {
    if (scratch && entryAt(into))
      complain(`${shown(into)} exists; a real run takes only an empty folder or this clone`);
    const clone = await cloneRepository(url, scratch ?? into);
    if (scratch) complain(`${shown(realPath(scratch))} stands in for ${shown(into)} in this dry run`);
    for (const note of clone.notes) complain(note);
    await agreeToCommands(readManifest(clone.manifest), options);
    return await sync(clone.manifest).catch((error: unknown) => {
      throw error instanceof InTheWay ? withWayToGoOn(error, clone.manifest, options) : error;
    });
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}

/** No run knows the manifest yet, so a plain sync would not find it. A dry run's clone is gone afterwards. */
function withWayToGoOn({ problem, howToCompare }: InTheWay, manifest: string, { operands, dryRun }: Options): Refusal {
  if (dryRun) return new Refusal(problem, 'run this again with --on-conflict backup, or --on-conflict skip');
  const words = ['sync', ...operands.map(quoteIfNeeded), '--on-conflict backup'].join(' ');
  return new Refusal(problem, `${howToCompare}to back up and go on, run "${commandFor(realPath(manifest), words)}"`);
}

async function agreeToCommands(manifest: Manifest, { operands, yes, dryRun }: Options): Promise<void> {
  const commands = commandsIn(manifest, operands);
  if (commands.length === 0) return;
  const lines = commands.flatMap(([label, command]) => [
    `${label}:`,
    ...command
      .trimEnd()
      .split('\n')
      .map((line) => `  ${line}`),
  ]);
  process.stderr.write(`${['This repository runs commands.', ...lines].map(printable).join('\n')}\n`);
  if (yes || dryRun) return;
  if (canAsk() && (await choose('Run them?', { no: 'No, link nothing', yes: 'Yes, and sync' })) === 'yes') return;
  throw new Refusal(
    `${canAsk() ? '' : 'there is no terminal to ask on, so '}nothing was run or linked`,
    `the clone stays for you to read; to agree, add --yes or run "${commandFor(manifest.realPath, 'sync')}"`,
  );
}

function commandsIn(manifest: Manifest, groups: readonly string[]): [label: string, command: string][] {
  return chooseSections(manifest, groups).flatMap(({ group, keys, hooks }) => [
    ...Object.entries(hooks).map(([name, command]): [string, string] => [
      `${manifest.file.placeOf([...keys, 'hooks', name])}: ${name}`,
      command,
    ]),
    ...manifest.written.flatMap((entry): [string, string][] =>
      entry.through && entry.applies && entry.group === group ? [[`${entry.origin()}: through`, entry.through]] : [],
    ),
  ]);
}
