// A migration is one run, all or nothing.

import { spawn } from 'node:child_process';
import { toBuffer } from '../hosts/node/bytes.ts';
import type { PartResult } from '../install/setup/part.ts';
import { PACKAGED_LAUNCHER } from '../package-files.ts';
import { applyPlan, applyRestore } from '../plan/apply.ts';
import { type Decisions, planAndApply } from '../plan/change.ts';
import type { Run } from '../plan/history.ts';
import type { Plan } from '../plan/plan.ts';
import { exclusionOf } from '../plan/repository.ts';
import { chooseRun } from '../undo/choose-run.ts';
import { planRestore } from '../undo/restore.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import type { Migration } from './migration.ts';
import { planProposal } from './moving/proposal.ts';
import { adviseOnSecrets } from './shared-secrets.ts';

/** Refuses if a file is no longer what the trials have tried. */
export function planMigration(plan: Plan, migration: Migration, history: readonly Run[]): PartResult {
  const { home, files, proposal } = migration;
  const read = [
    ...home.sources.map(({ place, text }) => [place, text] as const),
    ...Object.values(files.now).map(({ realPath, stored }) => [realPath, stored?.bytes] as const),
  ];
  for (const [place, bytes] of read.filter(([each]) => proposal.files.some((file) => file.place === each))) {
    const isSame = plan.disk.entryAt(place)
      ? bytes !== undefined && plan.disk.read(place).equals(toBuffer(bytes))
      : bytes === undefined;
    if (!isSame) throw new Refusal(`${shown(place)} has changed meanwhile, so nothing was changed`, 'run this again');
  }
  const local = files.now.localFile.realPath;
  for (const { realPath, content, mode } of proposal.files.some(({ place }) => place === local)
    ? exclusionOf(local)
    : [])
    plan.write(plan.locate(realPath), Buffer.from(content), { mode }, 'to keep envshim.local out of the repository');
  const result = planProposal(plan, proposal, history);
  return { ...result, advice: [...result.advice, ...adviseOnSecrets(migration)] };
}

/** Files cannot change together, so a second process waits to restore the run if this one is killed halfway. */
export async function applyMigration(plan: Plan): Promise<number | null> {
  const code = 'read -r finished || exec "$0" restore "$1"';
  const guard = spawn('/bin/sh', ['-c', code, PACKAGED_LAUNCHER, String(plan.id)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  guard.on('error', () => {}).stdin.on('error', () => {});
  try {
    return await applyPlan(plan, { command: 'migrate', manifest: places().manifest });
  } finally {
    guard.stdin.end('\n');
  }
}

/** The copy of the home may have hidden something. If the real one shows it, the whole run is taken back. */
export async function verifyMigration(
  id: number,
  { judge, proposal, files }: Migration,
  decisions: Decisions,
): Promise<void> {
  const objection =
    proposal.files.length > 0 ? await judge.verify(proposal, (name) => files.given.has(name)) : undefined;
  if (!objection) return;
  await planAndApply(
    decisions,
    async (plan, history) => {
      const run = chooseRun(history, String(id));
      await planRestore(plan, run, history);
      return run;
    },
    applyRestore,
  );
  throw new Refusal(
    `in the end ${objection.consequence}, so every change was taken back`,
    'move that variable by hand, then run this again',
  );
}
