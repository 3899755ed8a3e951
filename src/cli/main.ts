import { PARKED } from '../launch/base/own-variables.ts';
import { leaveAnothersSession, refuseAnothersFolders } from '../user/other-accounts.ts';
import { describeError, Refusal } from '../user/refusal.ts';
import type { CommandName, Options } from './catalogue.ts';
import { complain } from './output.ts';
import { plainRequest } from './request.ts';

/** A command returns its exit status. Each is loaded only when it is called, with the libraries it needs. */
const HANDLERS: Record<CommandName, () => Promise<{ default(options: Options): Promise<number> | number }>> = {
  setup: () => import('./commands/setup.ts'),
  init: () => import('./commands/init.ts'),
  run: () => import('./commands/run.ts'),
  hook: () => import('./commands/hook.ts'),
  print: () => import('./commands/print.ts'),
  list: () => import('./commands/list.ts'),
  get: () => import('./commands/get.ts'),
  reload: () => import('./commands/reload.ts'),
  why: () => import('./commands/why.ts'),
  explain: () => import('./commands/explain.ts'),
  set: () => import('./commands/set.ts'),
  unset: () => import('./commands/unset.ts'),
  edit: () => import('./commands/edit.ts'),
  import: () => import('./commands/import.ts'),
  migrate: () => import('./commands/migrate.ts'),
  undo: () => import('./commands/undo.ts'),
  publish: () => import('./commands/publish.ts'),
  doctor: () => import('./commands/doctor.ts'),
  completion: () => import('./commands/completion.ts'),
  add: () => import('./commands/add.ts'),
  remove: () => import('./commands/remove.ts'),
  status: () => import('./commands/status.ts'),
  sync: () => import('./commands/sync.ts'),
  diff: () => import('./commands/diff.ts'),
  adopt: () => import('./commands/adopt.ts'),
  restore: () => import('./commands/restore.ts'),
};

/** These write nothing and start no trial, so root may run them among another account's folders. */
const ONLY_LOOK: readonly CommandName[] = [
  'run',
  'hook',
  'print',
  'list',
  'get',
  'why',
  'explain',
  'completion',
  'status',
  'diff',
];

// No stack trace is ever shown, and to collect one for each failed file call takes time.
Error.stackTraceLimit = 0;
unparkVariables();
process.stdout.on('error', noteLostOutput);
process.stderr.on('error', () => {});
void main().then((status) => {
  process.exitCode ||= status;
});

async function main(): Promise<number> {
  try {
    const words = process.argv.slice(2);
    const request = plainRequest(words) ?? (await import('./parse.ts')).parseArguments(words);
    if (!request) return 0;
    const { command, options } = request;
    if (!ONLY_LOOK.includes(command) || options.trace) {
      refuseAnothersFolders();
      leaveAnothersSession();
    }
    if (!ONLY_LOOK.includes(command) && process.stderr.isTTY) await announceWaits();
    return await (await HANDLERS[command]()).default(options);
  } catch (error) {
    complain(describeError(error));
    return error instanceof Refusal ? error.exitStatus : 1;
  }
}

async function announceWaits(): Promise<void> {
  const { onLongWait } = await import('../plan/lock.ts');
  onLongWait(() => complain('waiting for another envshim command, which may have a question open'));
}

/** Node has started, so the caller's environment can be whole again. */
function unparkVariables(): void {
  for (const { name, parkedAs } of PARKED) {
    if (parkedAs in process.env) process.env[name] = process.env[parkedAs];
    delete process.env[parkedAs];
  }
}

/** A reader that has seen enough, as `head` does, is no problem; a full disk is. */
function noteLostOutput(error: NodeJS.ErrnoException): void {
  if (error.code === 'EPIPE' || process.exitCode === 1) return;
  complain(`cannot write the output: ${describeError(error)}`);
  process.exitCode = 1;
}
