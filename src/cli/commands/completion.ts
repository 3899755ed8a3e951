import { basename } from 'node:path';
import { type Options, SHELLS } from '../catalogue.ts';
import { ASKS_FOR_NAMES, completionScript } from '../completions.ts';
import { say } from '../output.ts';

export default async function completion({
  operands: [chosen = basename(process.env.SHELL ?? '')],
}: Options): Promise<number> {
  if (process.env[ASKS_FOR_NAMES]) say(...(await import('../../diagnose/spelled-names.ts')).spelledNames());
  else process.stdout.write(completionScript(SHELLS.find((shell) => shell === chosen) ?? 'bash'));
  return 0;
}
