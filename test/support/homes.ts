import { program } from './machine.ts';

export const RC = { bash: '.bashrc', zsh: '.zshrc', fish: '.config/fish/config.fish' };
export const PROFILE = { bash: '.profile', zsh: '.zprofile', fish: '.config/fish/conf.d/login.fish' };

/** Makes the box a home whose account has this shell and these files. */
export function liveIn(box, shell, files) {
  box.env.SHELL = program(shell);
  // Without this folder, fish fills it in the background.
  box.write('.local/share/fish/generated_completions/none', '');
  for (const [path, text] of Object.entries(files)) box.write(path, text);
}

export function migrate(box, ...flags) {
  return box.cli('migrate', '--yes', '--json', ...flags).exits(0).json;
}

/** What a program gets in a login, in a terminal inside it, and in a terminal under a bare desktop. */
export function waysIn(box) {
  const start = (flags, env = {}) => box.run([box.env.SHELL, ...flags, '-c', '/usr/bin/env -0'], { env }).variables;
  const login = start(['-l', '-i']);
  return [login, start(['-i'], login), start(['-i'])];
}
