import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { describeFlaw } from '../../diagnose/review/flaw.ts';
import { type Review, review } from '../../diagnose/review/review.ts';
import { lacksSystem } from '../../diagnose/review/values.ts';
import { beganAs, createDraft, discard, holds, keptDraft, takeOver } from '../../env-file/drafts.ts';
import { NEW_ENV_FILE, NEW_ENV_FILE_MODE, noteOnOnce } from '../../env-file/saving.ts';
import { toBuffer, toBytes, toText } from '../../hosts/node/bytes.ts';
import { describeProblem } from '../../launch/report/problem.ts';
import { pickedByPath } from '../../machine/programs.ts';
import { STARTER_SCRIPT } from '../../package-files.ts';
import { withLock } from '../../plan/lock.ts';
import { entryAt } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { describeError, Refusal } from '../../user/refusal.ts';
import { readUserFile, type UserFile, writeAtomically } from '../../user/user-file.ts';
import { afterSaving, sayReach } from '../after-saving.ts';
import type { Options } from '../catalogue.ts';
import { complain, say } from '../output.ts';
import { canAsk, choose } from '../prompts.ts';

/** One of the two files, and how a new one starts. */
interface Subject {
  name: string;
  place: 'script' | 'envFile';
  starter(): Buffer;
  mode: number;
}

const SCRIPT: Subject = { name: 'script', place: 'script', starter: () => readFileSync(STARTER_SCRIPT), mode: 0o644 };
const ENV_FILE: Subject = {
  name: 'env',
  place: 'envFile',
  starter: () => toBuffer(NEW_ENV_FILE),
  mode: NEW_ENV_FILE_MODE,
};

interface Verdict {
  /** False sends the user back to the editor. */
  isAccepted: boolean;
  hasFailed: boolean;
}

export default async function edit({ operands: [name], dryRun }: Options): Promise<number> {
  const subject = subjectFor(name);
  const path = places()[subject.place];
  const original = readUserFile(path);
  const content = original.stored ? toBuffer(original.stored.bytes) : subject.starter();
  const draft = (await resumeDraft(subject, content)) ?? createDraft(subject.name, content);
  const isChanged = (): boolean => !holds(draft, content);

  let verdict: Verdict | undefined;
  try {
    do {
      await openEditor(draft);
      verdict = isChanged() ? await judge(subject, draft) : undefined;
    } while (verdict?.isAccepted === false);
    if (original.stored && !isChanged()) {
      discard(draft);
      say(`${shown(path)} is unchanged.`);
      return 0;
    }
    if (dryRun) {
      say(`Would save ${shown(draft)} as ${shown(path)}.`);
      return 0;
    }
    await withLock(async () => save(subject, draft, original));
  } catch (error) {
    if (isChanged()) throw new Refusal(`not saved: ${describeError(error)}; your draft is kept in ${draft}`);
    discard(draft);
    throw error;
  }
  discard(draft);
  say(`Saved ${shown(path)}.`, ...(subject === ENV_FILE ? noteOnOnce(original) : []));
  sayReach(await afterSaving([], verdict?.hasFailed));
  return 0;
}

function subjectFor(name: string | undefined): Subject {
  if (name) return name === ENV_FILE.name ? ENV_FILE : SCRIPT;
  return !entryAt(places().script) && entryAt(places().envFile) ? ENV_FILE : SCRIPT;
}

async function resumeDraft({ name, place }: Subject, saved: Buffer): Promise<string | undefined> {
  const kept = keptDraft(name, saved);
  if (!kept) return undefined;
  if (!canAsk()) {
    say(`An earlier draft is kept in ${shown(kept)}. On a terminal, "envshim edit ${name}" offers to resume it.`);
    return undefined;
  }
  const question = `A draft of ${shown(places()[place])} was not saved`;
  const [discardIt, leave] = ['Delete it, and edit the saved file', 'Keep it for later, and edit the saved file'];
  // The first choice is what Enter gives, and so must lose nothing.
  const answer = await (beganAs(kept, saved)
    ? choose(question, { resume: 'Resume it', discard: discardIt, leave })
    : choose(`${question}, and the file has changed since`, {
        leave,
        discard: discardIt,
        resume: 'Resume it, and lose those later changes',
      }));
  if (answer === undefined) throw new Refusal('nothing was changed');
  if (answer === 'discard') discard(kept);
  return answer === 'resume' ? takeOver(kept, name) : undefined;
}

/** The setting is shell code by convention, as in `code --wait`. The path stays an argument. */
async function openEditor(draft: string): Promise<void> {
  const editor = process.env.VISUAL || process.env.EDITOR || (canAsk() && ['editor', 'nano', 'vi'].find(pickedByPath));
  if (!editor) throw new Refusal('no editor is chosen', 'set EDITOR');
  const leaveToEditor = (): void => {};
  process.on('SIGINT', leaveToEditor);
  const { failed, exitCode, signal } = await execa('/bin/sh', ['-c', `${editor} "$@"`, 'sh', draft], {
    stdio: 'inherit',
    reject: false,
  });
  process.off('SIGINT', leaveToEditor);
  if (failed)
    throw new Refusal(`the editor ${editor} ended with ${signal ?? `status ${exitCode}`}`, 'check VISUAL and EDITOR');
}

async function judge(subject: Subject, draft: string): Promise<Verdict> {
  const reviewed = await review({ [subject.place]: draft });
  const { hasFailed } = reviewed.loaded;
  const objections = objectionsTo(subject, draft, reviewed);
  if (objections.length === 0) return { isAccepted: true, hasFailed };

  for (const objection of objections) complain(objection.replace(shown(draft), 'the draft'));
  const choices = { again: 'Edit it again', stop: 'Keep the old file', save: 'Save it all the same' };
  const answer = canAsk() ? await choose('The draft does not load cleanly', choices) : undefined;
  if (answer === undefined || answer === 'stop') throw new Refusal('it does not load cleanly');
  return { isAccepted: answer === 'save', hasFailed };
}

/** A mistake in the other file is not the draft's. Nothing is being started, so no message says how. */
function objectionsTo({ place }: Subject, draft: string, { context, loaded, errors, slips }: Review): string[] {
  const warnings = context.warnings
    .filter(({ file }) => file === toBytes(draft))
    .map((warning) => toText(describeProblem({ ...warning, starting: undefined }, context)));
  const envPath = loaded.fromEnvFile?.values.get('PATH');
  const findsNoCommand = typeof envPath === 'string' && lacksSystem('PATH', envPath);
  const flaws = [...(findsNoCommand ? [] : errors), ...slips].filter(({ source }) => source === place);
  return [...warnings, ...flaws.map((flaw) => `${describeFlaw(flaw)} (${flaw.remedy})`)];
}

function save({ place, mode }: Subject, draft: string, { realPath, stored }: UserFile): void {
  const path = places()[place];
  if (readUserFile(path).stored?.bytes !== stored?.bytes) throw new Refusal(`${shown(path)} has changed meanwhile`);
  writeAtomically(realPath, readFileSync(draft), stored?.mode ?? mode);
}
