import type { ShellCode } from './reader/read.ts';
import type { Command } from './reader/tree.ts';
import { textOf } from './reader/words.ts';

export function holdsHook(code: ShellCode | undefined): boolean {
  return code?.commands.some(callsHook) ?? false;
}

export function callsHook({ words }: Command): boolean {
  return words.some(({ text }, at) => text === 'hook' && /envshim\W*$/.test(textOf(words[at - 1]?.pieces ?? [])));
}
