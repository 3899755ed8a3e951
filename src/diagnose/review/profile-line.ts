// How to be rid of a profile's assignment without harm.

import { mentions } from '../../launch/config/words.ts';
import type { ShellFile } from '../../shell/files.ts';
import type { PlacedAssignment, PlacedCommand } from '../../shell/reader/read.ts';
import { groupBy } from '../../user/collections.ts';

const commandsByLine = new WeakMap<ShellFile, Map<number, PlacedCommand[]>>();

/** To delete the line could cost other variables, or leave a block empty, which is a syntax error. */
export function howToDrop(file: ShellFile, { name, line, command }: PlacedAssignment, verb: string): string {
  const commands = commandsOn(file, line).filter(({ start, end }) => start <= command.start || end > command.end);
  const setsOthers = commands.some(({ assignments }) => assignments.some((other) => other.name !== name));
  if (command.line !== command.lastLine || setsOthers) return `take ${name} out of that line`;
  if (!commands.every(({ text }) => mentions(text, name)) || !fillLine(commands, file.text))
    return `write "true" in place of that line's command for ${name}`;

  const around = command.blocks.findLast((block) => block.line < line || block.lastLine > line);
  const mayBeEmpty = around?.kind === 'case' || (file.syntax === 'fish' && around?.kind !== 'chain');
  const isAlone = around?.branches.some(({ body }) => body[0]?.line === line && body.at(-1)?.lastLine === line);
  return isAlone && !mayBeEmpty ? 'write "true" in place of that line' : `${verb} that line`;
}

function commandsOn(file: ShellFile, line: number): PlacedCommand[] {
  const index = commandsByLine.get(file) ?? groupBy(file.commands, (command) => command.line);
  commandsByLine.set(file, index);
  return index.get(line) ?? [];
}

/** Whether no keyword, pattern or operator shares the line. */
function fillLine(commands: readonly PlacedCommand[], text: string): boolean {
  const [start, end] = [commands[0]?.start ?? 0, commands.at(-1)?.end ?? 0];
  const ending = /[ \t]*;?[ \t]*(#|$)/my;
  ending.lastIndex = end;
  return text.slice(text.lastIndexOf('\n', start) + 1, start).trim() === '' && ending.test(text);
}
