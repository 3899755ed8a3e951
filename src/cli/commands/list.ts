import { type ListedVariable, listVariables } from '../../diagnose/list/listing.ts';
import { shown } from '../../user/places.ts';
import { printable } from '../../user/wording.ts';
import type { Options } from '../catalogue.ts';
import { colours, complain, say, sayJson } from '../output.ts';

/** A longer value pushes its own place to the right, and no other. */
const WIDEST_COLUMN = 48;

export default async function list({ reveal = false, json }: Options): Promise<number> {
  const { variables, warnings, hasFailed } = await listVariables(reveal);
  for (const warning of warnings) complain(warning);
  if (json) sayJson({ variables, warnings });
  else if (variables.length > 0) say(lines(variables).join('\n'));
  else if (!hasFailed) complain('the files give no variables yet (add one with "envshim set NAME=value")');
  return hasFailed ? 1 : 0;
}

function lines(variables: readonly ListedVariable[]): string[] {
  const lengths = variables.map((variable) => assignment(variable).length);
  const width = lengths.reduce((widest, length) => (length > WIDEST_COLUMN ? widest : Math.max(widest, length)), 0);
  return variables.map((variable) => {
    const { file, line, differs } = variable;
    const place = colours.dim(printable(shown(file)) + (line ? `:${line}` : ''));
    return `${assignment(variable).padEnd(width)}  ${place}${differs ? colours.yellow('  * differs in this shell') : ''}`;
  });
}

function assignment({ name, value }: ListedVariable): string {
  return value === null ? `unset ${name}` : `${name}=${printable(value)}`;
}
