import { basename } from 'node:path';
import { type Options, SHELLS } from '../catalogue.ts';
import { completionScript } from '../completions.ts';

export default function completion({ operands: [chosen = basename(process.env.SHELL ?? '')] }: Options): number {
  process.stdout.write(completionScript(SHELLS.find((shell) => shell === chosen) ?? 'bash'));
  return 0;
}
