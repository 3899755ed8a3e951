import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { pickedByPath } from '../../machine/programs.ts';
import { toBuffer, toBytes } from '../../node/bytes.ts';
import { STARTER_SCRIPT } from '../../package-files.ts';
import { places, shown } from '../../user/places.ts';
import { describeError, Refusal } from '../../user/refusal.ts';
import { readUserFile, type UserFile, writeAtomically } from '../../user/user-file.ts';
import type { Options } from '../catalogue.ts';
import { contextFor, loadAfresh } from '../loading.ts';
import { complain, say } from '../output.ts';
import { canAsk, choose } from '../prompts.ts';

export default async function edit({ dryRun }: Options): Promise<number> {
  const { script, state } = places();
  const original = readUserFile(script);
  const content = original.stored ? toBuffer(original.stored.bytes) : readFileSync(STARTER_SCRIPT);
  mkdirSync(state, { recursive: true, mode: 0o700 });
  const draft = join(mkdtempSync(join(state, 'draft-')), 'script');
  writeFileSync(draft, content, { mode: 0o600 });
  const isChanged = (): boolean => !readFileSync(draft).equals(content);

  try {
    do await openEditor(draft);
    while (isChanged() && !(await isAccepted(draft)));
    if (original.stored && !isChanged()) {
      say(`${shown(script)} is unchanged.`);
    } else if (dryRun) {
      say(`Would save ${shown(draft)} as ${shown(script)}.`);
      return 0;
    } else {
      save(draft, original);
      say(`Saved ${shown(script)}. Programs get it from their next launch.`);
    }
  } catch (error) {
    if (isChanged()) throw new Refusal(`not saved: ${describeError(error)}; your draft is kept in ${draft}`);
    rmSync(dirname(draft), { recursive: true });
    throw error;
  }
  rmSync(dirname(draft), { recursive: true });
  return 0;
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

/** False sends the user back to the editor. A mistake in the env file is not the draft's. */
async function isAccepted(draft: string): Promise<boolean> {
  const context = contextFor();
  await loadAfresh(context, draft);
  const warnings = context.warnings.filter(({ file }) => file === toBytes(draft));
  if (warnings.length === 0) return true;

  for (const { message } of warnings) complain(message.replace(shown(draft), 'the draft'));
  const choices = { again: 'Edit it again', stop: 'Keep the old script', save: 'Save it all the same' };
  const answer = canAsk() ? await choose('The draft does not load cleanly', choices) : undefined;
  if (answer === undefined || answer === 'stop') throw new Refusal('it does not load cleanly');
  return answer === 'save';
}

function save(draft: string, { realPath, stored }: UserFile): void {
  if (readUserFile(places().script).stored?.bytes !== stored?.bytes)
    throw new Refusal('the script has changed meanwhile');
  writeAtomically(realPath, readFileSync(draft), stored?.mode ?? 0o644);
}
