import { reasonForNoTrial } from '../../diagnose/trials.ts';
import { answerWhy } from '../../diagnose/why/answer.ts';
import { findSubject } from '../../diagnose/why/subject.ts';
import { isInsideScript } from '../../launch/script/exemption.ts';
import { contextFor } from '../../user/loading.ts';
import { Refusal, WrongUsage } from '../../user/refusal.ts';
import { printable } from '../../user/wording.ts';
import type { Options } from '../catalogue.ts';
import { variableOperands } from '../operands.ts';
import { colours, complain, say, sayJson } from '../output.ts';
import { sections } from '../reports/why.ts';

export default async function why(options: Options): Promise<number> {
  const [operand] = variableOperands(options.operands);
  if (!operand || operand.value !== undefined) throw new WrongUsage('why takes a name without a value');
  if (isInsideScript(contextFor())) throw new Refusal('why runs the script, so the script cannot run why');

  const subject = findSubject(options);
  if (options.trace) {
    const reason = reasonForNoTrial();
    if (reason) throw new Refusal(`no shell can be traced, since ${reason}`);
    complain('running your startup files, in a login and in a terminal');
  }
  const answer = await answerWhy(operand.name, subject, options);
  if (options.json) sayJson(answer);
  else {
    // The sentence is not folded, because it may hold a command to copy.
    const blocks = sections(answer).map(([title, ...lines]) => [colours.bold(title), ...lines].join('\n'));
    say([printable(answer.message), ...blocks].join('\n\n'));
  }
  return answer.verdict === 'ok' ? 0 : 1;
}
