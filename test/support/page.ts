// Reads a page of the manual as the steps that manual.ts describes.

import { spawnSync } from 'node:child_process';

const BLOCK = /^( *)(`{3,})(.*)\n([\s\S]*?)^\1\2$/gm;
const NEW_TERMINAL = /open\s+a\s+new\s+terminal/i;

export const withoutBlocks = (page) => page.replace(BLOCK, '');

/** Each step has its `line`, and is a `command` (perhaps with `expected`), a `path` to save, or a `newTerminal`. */
export function stepsOf(page) {
  const steps = [];
  let proseStart = 0;
  for (const { 0: whole, 1: indent, 3: info, 4: body, index } of page.matchAll(BLOCK)) {
    const line = page.slice(0, index).split('\n').length;
    if (NEW_TERMINAL.test(page.slice(proseStart, index))) steps.push({ line, newTerminal: true });
    proseStart = index + whole.length;
    const text = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    const [, verb, path] = /\b(title|append)="~\/([^"]+)"/.exec(info) ?? [];
    if (path) steps.push({ line, path, text, redirection: verb === 'title' ? '>' : '>>' });
    else if (info === 'sh' || info === 'console') steps.push(...commandsOf(text, line, info === 'console'));
  }
  return steps;
}

function commandsOf(text, fence, hasOutput) {
  const commands = [];
  let isOpen = false;
  for (const [index, row] of text.trimEnd().split('\n').entries()) {
    const line = fence + 1 + index;
    const last = commands.at(-1);
    if (isOpen) last.command += `\n${hasOutput ? row.replace(/^> ?/, '') : row}`;
    else if (hasOutput && row.startsWith('$ ')) commands.push({ line, command: row.slice(2), expected: '' });
    else if (!hasOutput && !/^\s*(#|$)/.test(row)) commands.push({ line, command: row });
    else {
      if (hasOutput && !last) throw new Error(`line ${line}: a console block starts with "$ "`);
      if (hasOutput) last.expected += `${row}\n`;
      continue;
    }
    isOpen = !isWhole(commands.at(-1).command);
  }
  if (isOpen) throw new Error(`line ${commands.at(-1).line}: bash cannot read this command to its end`);
  return commands;
}

/** Of an unfinished here-document, bash only warns. */
function isWhole(command) {
  return !command.endsWith('\\') && spawnSync('bash', ['-n'], { input: command }).stderr.length === 0;
}

/** Line breaks and runs of blanks do not count, and `...` stands for any text. */
export function fits(expected, output) {
  const squeeze = (text) => text.replace(/\s+/g, ' ').trim();
  const pieces = expected.split('...').map((piece) => squeeze(piece).replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  return new RegExp(`^${pieces.join('.*')}$`).test(squeeze(output));
}
