import assert from 'node:assert/strict';
import { parseArguments } from '../../../src/cli/parse.ts';
import { planShell } from '../../../src/install/setup/shell.ts';
import { applyPlan } from '../../../src/plan/apply.ts';
import { planAndApply } from '../../../src/plan/change.ts';
import { directly } from '../../../src/plan/operations.ts';
import { Refusal } from '../../../src/user/refusal.ts';

const KILLED = 'killed';

/** Runs a command with `--json` in this process, which is many times faster than to start one. */
export async function envshim(...words) {
  const { command, options } = parseArguments([...words, '--json']);
  const { default: handle } = await import(`../../../src/cli/commands/${command}.ts`);
  const { write } = process.stdout;
  let printed = '';
  process.stdout.write = (text) => {
    printed += text;
    return true;
  };
  try {
    return { status: await handle(options), ...JSON.parse(printed) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (!error.message.startsWith(KILLED))
      assert.doesNotMatch(error.message, /taken back/, `the plan of ${command} did not fit the disk: ${error.message}`);
    return { status: error.exitStatus, refusal: error.message };
  } finally {
    process.stdout.write = write;
  }
}

/** After so many operations on files none succeeds, not even to roll back. That leaves what a kill would. */
export async function killedAfter(operations, words) {
  const working = { ...directly };
  let left = operations;
  for (const [name, operation] of Object.entries(working))
    directly[name] = (...operands) => (left-- > 0 ? operation(...operands) : Promise.reject(new Error(KILLED)));
  try {
    return await envshim(...words);
  } finally {
    Object.assign(directly, working);
  }
}

/** `setup shell`, less the trials with real shells that follow it. */
export async function setUpShell() {
  const decisions = { dryRun: false, resolveConflict: async () => 'abort', approve: async () => {} };
  await planAndApply(decisions, planShell, (plan) => applyPlan(plan, { command: 'setup shell', manifest: '' }));
}
