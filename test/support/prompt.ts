import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { program } from './machine.ts';
import { Terminal, until } from './terminal.ts';

const STARTUP_FILES = { bash: '.bashrc', zsh: '.zshrc', fish: '.config/fish/config.fish' };

export const hookLine = (shell) =>
  shell === 'fish' ? 'envshim hook fish | source' : `eval "$(envshim hook ${shell})"`;

/** An interactive shell on a terminal, whose startup file holds `lines`. */
export class Prompt extends Terminal {
  #answer;

  constructor(box, shell, ...lines) {
    box.write(STARTUP_FILES[shell], `${lines.join('\n')}\n`);
    box.write('hand-over', '#!/bin/sh\ncd; mv draft $1; while [ -e $1 ]; do sleep .01; done', 0o755);
    // Without this folder, fish fills it in the background.
    box.write('.local/share/fish/generated_completions/none', '');
    super(box, `exec ${program(shell)} -i`, { TERM: 'dumb', LANG: 'C.UTF-8', HISTFILE: '/dev/null' });
    this.#answer = box.path('answer');
  }

  type(keys) {
    rmSync(this.#answer, { force: true });
    this.child.stdin.write(keys);
  }

  /** Types a command, and returns what it printed. The next prompt waits for the next keys, so that it sees no half-made edit. */
  async ask(command) {
    const answer = `${this.#answer}.`;
    this.type(`${command} > ~/draft; ~/hand-over ${basename(answer)}\n`);
    this.#answer = answer;
    await until(
      () => existsSync(answer),
      () => `${command} on:\n${this.screen}`,
    );
    return readFileSync(answer, 'utf8').replace(/\n$/, '');
  }

  /** After one more prompt, the values that a program would get. */
  async get(...names) {
    await this.ask('true');
    const entries = (await this.ask('/usr/bin/env -0')).split('\0');
    return names.map((name) => entries.find((entry) => entry.startsWith(`${name}=`))?.slice(name.length + 1));
  }

  get messages() {
    return this.screen.match(/envshim: [^\r\n]*/g) ?? [];
  }
}
