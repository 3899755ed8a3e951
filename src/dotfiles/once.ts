// The `once` hooks, and the note of those that have run on this machine.

import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import type { Section } from '../manifest/entries.ts';
import { type HookOutput, runHook } from '../manifest/hooks.ts';
import type { Manifest } from '../manifest/manifest.ts';
import { withLock } from '../plan/lock.ts';
import { digestOf } from '../plan/steps.ts';
import { textAt } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { writeAtomically } from '../user/user-file.ts';

const VERSION = 1;
const noteSchema = v.object({ manifest: v.string(), group: v.optional(v.string()), digest: v.string() });
type Note = v.InferOutput<typeof noteSchema>;

/** Each counts as run only once it has succeeded. */
export async function runOnceHooks(
  manifest: Manifest,
  sections: readonly Section[],
  output: HookOutput,
): Promise<void> {
  for (const section of sections) {
    const { group, hooks } = section;
    if (hooks.once === undefined) continue;
    const note = { manifest: manifest.realPath, group, digest: digestOf(Buffer.from(hooks.once)) };
    const isForIt = (other: Note): boolean => other.manifest === note.manifest && other.group === group;
    // A repository that has moved is still the same.
    const hasMoved = (other: Note): boolean =>
      other.group === group && other.digest === note.digest && !existsSync(other.manifest);
    const notes = readNotes();
    const earlier = notes.find(isForIt) ?? notes.find(hasMoved);
    if (earlier?.digest !== note.digest) await runHook(manifest, section, 'once', output);
    else if (isForIt(earlier)) continue;
    await withLock(async () =>
      saveNotes([...readNotes().filter((other) => !isForIt(other) && !hasMoved(other)), note]),
    );
  }
}

function notesFile(): string {
  return join(places().state, 'once.json');
}

function readNotes(): Note[] {
  if (!existsSync(notesFile())) return [];
  const stored = parsed(textAt(notesFile()));
  if (v.is(v.object({ version: v.literal(VERSION), hooks: v.array(noteSchema) }), stored)) return stored.hooks;
  throw v.is(v.object({ version: v.pipe(v.number(), v.gtValue(VERSION)) }), stored)
    ? new Refusal(`${shown(notesFile())}: written by a newer envshim`, 'upgrade envshim')
    : new Refusal(`${shown(notesFile())}: damaged`, 'move it away; every "once" hook then runs again');
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

function saveNotes(hooks: readonly Note[]): void {
  mkdirSync(dirname(notesFile()), { recursive: true, mode: 0o700 });
  writeAtomically(notesFile(), `${JSON.stringify({ version: VERSION, hooks })}\n`, 0o600);
}
