import { resolve } from 'node:path';
import { places } from '../user/places.ts';
import { WrongUsage } from '../user/refusal.ts';

export function programNames(operands: readonly string[]): readonly string[] {
  const path = operands.find((operand) => operand.includes('/'));
  if (path !== undefined) throw new WrongUsage(`${path} is a path`, "give the program's name alone");
  return operands;
}

/** A shell leaves the `~` in `--dir=~/bin` alone. */
export function givenPath(path: string | undefined): string | undefined {
  return path && resolve(path.replace(/^~(?=\/|$)/, () => places().home));
}
