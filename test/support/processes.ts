import { readdirSync, readFileSync } from 'node:fs';

/** Daemons, and shells that tmux or sshd started, are no children of the test. Their environment gives them away. */
export function startedIn(folder) {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name) && environmentOf(name).includes(`${folder}/`))
    .map(Number);
}

/** Unlike a hangup, this leaves a shell no time to save its history. */
export function end(pid) {
  try {
    process.kill(pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

function environmentOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/environ`, 'utf8');
  } catch {
    return '';
  }
}
