import assert from 'node:assert/strict';
import { parseArguments } from '../../../src/cli/parse.ts';
import { Refusal } from '../../../src/user/refusal.ts';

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
    assert.doesNotMatch(error.message, /taken back/, `the plan of ${command} did not fit the disk: ${error.message}`);
    return { status: error.exitStatus, refusal: error.message };
  } finally {
    process.stdout.write = write;
  }
}
