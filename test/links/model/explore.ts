// Plays seeded stories in $HOME, which it empties for each, and prints the shortest one that fails.

import assert from 'node:assert/strict';
import { homedir } from 'node:os';
import fc from 'fast-check';
import { stories } from './stories.ts';
import { World } from './world.ts';

assert.match(homedir(), /\/envshim-test-\w+\/home$/, 'this runs only in the home of a test');
const [seed, numRuns] = process.argv.slice(2).map(Number);

const { failed, counterexample, errorInstance } = await fc.check(
  fc.asyncProperty(stories, async ({ files, events }) => {
    const world = new World(homedir(), files);
    for (const event of events) await world.play(event);
    await world.unwind();
  }),
  { seed, numRuns, unbiased: true },
);
if (failed) {
  const [{ files, events }] = counterexample;
  console.error([files, ...events].map((part) => JSON.stringify(part)).join('\n'), `\n${errorInstance.stack}`);
  process.exitCode = 1;
}
