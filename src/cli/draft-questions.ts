import { review } from '../diagnose/review/review.ts';
import { beganAs, discard, keptDraft, takeOver } from '../env-file/drafts.ts';
import { objectionsTo, type Subject } from '../env-file/editing.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { complain, say } from './output.ts';
import { canAsk, choose } from './prompts.ts';
import { passOnStderr } from './script-stderr.ts';

export interface Verdict {
  /** False sends the user back to the editor. */
  isAccepted: boolean;
  hasFailed: boolean;
}

export async function resumeDraft({ name, place }: Subject, saved: Buffer): Promise<string | undefined> {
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

export async function judge(subject: Subject, draft: string): Promise<Verdict> {
  const reviewed = await review({ [subject.place]: draft });
  passOnStderr(reviewed);
  const { hasFailed } = reviewed.loaded;
  const objections = objectionsTo(subject, draft, reviewed);
  if (objections.length === 0) return { isAccepted: true, hasFailed };

  for (const objection of objections) complain(objection.replace(shown(draft), 'the draft'));
  const choices = { again: 'Edit it again', stop: 'Keep the old file', save: 'Save it all the same' };
  const answer = canAsk() ? await choose('The draft does not load cleanly', choices) : undefined;
  if (answer === undefined || answer === 'stop') throw new Refusal('it does not load cleanly');
  return { isAccepted: answer === 'save', hasFailed };
}
