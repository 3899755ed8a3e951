import { resolve } from 'node:path';
import { toBytes, toText } from '../hosts/node/bytes.ts';
import { ownArguments } from '../hosts/node/system.ts';
import { isVariableName } from '../launch/base/environment.ts';
import { isReserved } from '../launch/base/own-variables.ts';
import type { Bytes } from '../launch/base/system.ts';
import { accountShell } from '../machine/accounts.ts';
import { pickedByPath } from '../machine/programs.ts';
import { familyOf } from '../shell/startup-files.ts';
import { places } from '../user/places.ts';
import { WrongUsage } from '../user/refusal.ts';

/** `NAME` or `NAME=value`. */
export interface VariableOperand {
  name: Bytes;
  value?: Bytes;
}

export function programNames(operands: readonly string[]): readonly string[] {
  const path = operands.find((operand) => operand.includes('/'));
  if (path !== undefined) throw new WrongUsage(`${path} is a path`, "give the program's name alone");
  return operands;
}

/** A shell leaves the `~` in `--dir=~/bin` alone. */
export function givenPath(path: string | undefined): string | undefined {
  return path && resolve(path.replace(/^~(?=\/|$)/, () => places().home));
}

/** `setup zsh` is `setup shell` as it would be with that shell in SHELL, which is what its plan and its trial go by. */
export function setupOperands(operands: readonly string[]): string[] {
  const [shell, another] = new Set(operands.filter((operand) => familyOf(operand)));
  if (another) throw new WrongUsage('setup takes one shell at a time', `run it again for ${another}`);
  if (shell && familyOf(accountShell()) !== shell) process.env.SHELL = pickedByPath(shell) ?? shell;
  return [...new Set(operands.map((operand) => (operand === shell ? 'shell' : operand)))];
}

export function variableOperands(operands: readonly string[]): VariableOperand[] {
  return asTyped(operands).map((operand) => {
    const [name = '', value] = operand.split(/=(.*)/s);
    if (!isVariableName(name))
      throw new WrongUsage(
        `"${toText(name)}" is not a variable's name`,
        'use letters, digits and _, and no digit first',
      );
    if (isReserved(name)) throw new WrongUsage(`${name} is reserved, and no configuration changes it`);
    return { name, value };
  });
}

/** A missing value comes before any look at the names, because in `set A 1` the 1 is not meant as one. */
export function assignmentOperands(operands: readonly string[]): Required<VariableOperand>[] {
  const bare = operands.find((operand) => !operand.includes('=') && isVariableName(operand));
  if (bare) throw new WrongUsage(`${bare} has no value`, `write ${bare}=value as one word`);
  return variableOperands(operands).map(({ name, value = '' }) => ({ name, value }));
}

/** With the bytes that Node has replaced by U+FFFD. */
function asTyped(operands: readonly string[]): Bytes[] {
  const typed = ownArguments();
  return operands.map((operand) => {
    const index = typed.findIndex((word) => toText(word) === operand);
    return index < 0 ? toBytes(operand) : (typed.splice(index, 1)[0] as Bytes);
  });
}
