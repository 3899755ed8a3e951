import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Machine, YOU } from './machine.ts';

/** Only keeps a command that waits for ever from hanging its caller. */
const PATIENCE = 60_000;
const OPEN_QUESTION = /^◆.*\n(?:│.*\n)+└/m;
/** A virtual environment puts its name before the prompt. */
const LAST_PROMPT = /(?:\(\S+\) )?\$\s*$/;

export interface Reply {
  status: number;
  /** What the screen shows between the command and the next prompt. */
  output: string;
}

/** Your bash on the sample machine, in a tmux of its own, which renders the screen. */
export class Terminal {
  readonly #machine: Machine;
  #title = '';

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  async open(columns = 80): Promise<void> {
    this.#tmux(['new-session', '-d', '-x', `${columns}`, '-y', '500', ...this.#machine.boot()]);
    await this.#nextPrompt();
  }

  close(): void {
    // unshare ignores a hangup. Its end is that of every process in the machine, and of tmux.
    process.kill(Number(this.#pid()), 'SIGKILL');
  }

  /** Types a command, and answers each question with its first choice, which is yes. */
  type(command: string): Promise<Reply> {
    this.#tmux(['load-buffer', '-', ';', 'paste-buffer'], `${command}\n`);
    return this.#nextPrompt();
  }

  /** Ends the shell, and waits for that of a new login. Unlike `exit`, this does not ask about jobs. */
  async openAnew(): Promise<void> {
    await this.type('exec true');
  }

  /** The last command's output with the escape codes of its colours. */
  inColour(): string {
    const screen = this.#tmux(['capture-pane', '-p', '-e']);
    return screen.slice(0, screen.trimEnd().lastIndexOf('\n') + 1).trimEnd();
  }

  /** As an editor would: it follows links, and a prompt comes after it. The path is relative to the home. */
  async save(path: string, text: string, redirection: '>' | '>>'): Promise<void> {
    const code = `cd /home/you && mkdir -p "$(dirname "$0")" && cat ${redirection} "$0"`;
    execFileSync('nsenter', ['-t', this.#pid(), '-m', '-S', YOU, '-G', YOU, '/bin/sh', '-c', code, path], {
      input: text,
    });
    await this.type(':');
  }

  async #nextPrompt(): Promise<Reply> {
    let answered = -1;
    let screen = '';
    for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(10)) {
      const seen = this.#tmux(['display', '-p', '#{pane_title}', ';', 'capture-pane', '-p', '-J', '-S', '-']);
      const title = seen.slice(0, seen.indexOf('\n'));
      screen = seen.slice(title.length + 1).replace(/ +$/gm, '');
      const [, status] = /^\d+\.\d+ (\d+)$/.exec(title) ?? [];
      if (status !== undefined && title !== this.#title) {
        this.#title = title;
        return { status: Number(status), output: screen.replace(LAST_PROMPT, '').trimEnd() };
      }
      const question = screen.search(OPEN_QUESTION);
      if (question > answered) {
        answered = question;
        this.#tmux(['send-keys', 'Enter']);
      }
    }
    throw new Error(`no prompt came after:\n${screen.trimEnd()}`);
  }

  #pid(): string {
    return this.#tmux(['display', '-p', '#{pane_pid}']).trim();
  }

  #tmux(args: readonly string[], input = ''): string {
    const { scratch, home } = this.#machine;
    const env = { PATH: '/usr/bin:/bin:/usr/sbin:/sbin', HOME: home, LANG: 'C.UTF-8' };
    const own = ['-S', join(scratch, 'tmux'), '-f', '/dev/null'];
    return execFileSync('tmux', [...own, ...args], { env, input, encoding: 'utf8' });
  }
}
