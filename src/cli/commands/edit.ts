import { createDraft, discard, holds } from '../../env-file/drafts.ts';
import { openEditor, save, subjectFor } from '../../env-file/editing.ts';
import { toBuffer } from '../../hosts/node/bytes.ts';
import { withLock } from '../../plan/lock.ts';
import { places, shown } from '../../user/places.ts';
import { describeError, Refusal } from '../../user/refusal.ts';
import { readUserFile } from '../../user/user-file.ts';
import type { Options } from '../catalogue.ts';
import { judge, resumeDraft, type Verdict } from '../draft-questions.ts';
import { say, tell } from '../output.ts';
import { canAsk } from '../prompts.ts';
import { afterSaving, noteOnOnce, sayReach } from '../reports/saved.ts';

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
      await openEditor(draft, { onTerminal: canAsk() });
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
    await withLock(() => save(subject, draft, original));
  } catch (error) {
    if (isChanged()) throw new Refusal(`not saved: ${describeError(error)}; your draft is kept in ${draft}`);
    discard(draft);
    throw error;
  }
  discard(draft);
  tell(`Saved ${shown(path)}.`, ...(subject.place === 'script' ? [] : noteOnOnce(original)));
  sayReach(await afterSaving([], verdict?.hasFailed));
  return 0;
}
