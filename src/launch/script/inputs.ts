import type { Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import type { TextFile } from '../config/text-file.ts';
import { withoutCommentLines } from '../config/words.ts';
import type { PreparedRun } from './preparation.ts';

/** Above 9, where no portable script's own redirections reach. */
const COPY_DESCRIPTOR = 10;
export const TABLE_DESCRIPTOR = 11;

export interface InterpreterInputs {
  args: readonly Bytes[];
  /** What the interpreter reads, by descriptor. */
  inputs: Map<number, Bytes>;
}

/** A shell gets a driver, which sources the script's own file if it can, so that errors name it, and else a copy. */
export function interpreterInputs(run: PreparedRun, script: TextFile): InterpreterInputs {
  const { args, shell, drivenShell, exports, answersPrintenv } = run;
  const inputs = new Map<number, Bytes>();
  if (!drivenShell)
    return { args, inputs: inputs.set(0, withLastNewline(shell ? shell.asOneCommand(script.text) : script.text)) };

  const copy = neededCopy(run, script);
  if (copy !== undefined) inputs.set(COPY_DESCRIPTOR, copy);
  const driver = drivenShell.driver({
    script: copy === undefined ? unlikeAnOption(script.path) : `/dev/fd/${COPY_DESCRIPTOR}`,
    copy,
    table: `/dev/fd/${TABLE_DESCRIPTOR}`,
    exports,
    answersPrintenv,
  });
  if (!args.some(asksForInteraction)) return { args, inputs: inputs.set(0, driver) };
  // An interactive shell would take stdin for typing, and keep it in the history.
  return { args: [...args.filter((word) => !/^-[-s]?$/.test(word)), '-c', driver], inputs: inputs.set(0, '') };
}

/** What the interpreter inherits, and what its result is compared with. */
export function interpreterEnvironment({ args, shell }: PreparedRun, base: Environment): Environment {
  return shell?.withoutHistory && args.some(asksForInteraction) ? base.with(shell.withoutHistory) : base;
}

/** The text to source in place of the file, if the file will not do as it is. */
function neededCopy(run: PreparedRun, { text, isVerbatim }: TextFile): Bytes | undefined {
  if (run.exports) return isVerbatim && !mayTripOnItsEnd(run, text) ? undefined : `${text}\n\n:\n`;
  const body = withoutLastExec(text);
  return isVerbatim && body === text ? undefined : `${body}\n`;
}

/** Under `set -e`, a closing `test && command` is harmless in the script, but fails the command that sources it. */
function mayTripOnItsEnd({ args, shell }: PreparedRun, text: Bytes): boolean {
  if (shell?.disarmsErrexit || !text.includes('&&')) return false;
  return (
    /(^|\bset(opt)? .*)(-[a-z]*e|err_?exit)/im.test(`${args.join('\n')}\n${text}`) &&
    /&&.*(\s|;|\}|fi|done|esac)*$/.test(withoutCommentLines(text))
  );
}

function asksForInteraction(word: Bytes): boolean {
  return word.includes('i') && /^(-[A-Za-z]*i[A-Za-z]*|(--)?interactive)$/.test(word);
}

function unlikeAnOption(path: Bytes): Bytes {
  return path.startsWith('/') ? path : `./${path}`;
}

function withLastNewline(script: Bytes): Bytes {
  return script.endsWith('\n') ? script : `${script}\n`;
}

/** A closing `exec printenv` prints the same without the `exec`, and then leaves a table. */
function withoutLastExec(script: Bytes): Bytes {
  return script.includes('exec ') ? script.replace(/\nexec +((\S*\/)?(print)?env( +-0)?\s*)$/, '\n$1') : script;
}
