import type { Environment } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import { baseName, resolveFrom } from '../base/paths.ts';
import type { Bytes, Files } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import { isEnvshim, OWN_NAME } from './launcher-file.ts';

/** How this process was started. */
export interface Invocation {
  /** The path that the caller gave to `execve`. */
  executed: Bytes;
  argv: readonly Bytes[];
  environment: Environment;
}

/** A request to start a program, through a shim or through `envshim run`. */
export interface Call {
  name: Bytes;
  args: readonly Bytes[];
  /** The link that was executed; undefined under `envshim run`. */
  shim: Bytes | undefined;
  /** The path that `envshim run` was given in place of a name. */
  path?: Bytes;
  /** An argv[0] that means something to the caller, and so is passed on. */
  chosenArgv0?: Bytes;
}

/** Undefined means that the command line was asked for. */
export function identifyCall(files: Files, { executed, argv }: Invocation): Call | undefined {
  const argv0 = argv[0] ?? '';
  const args = argv.slice(1);
  const shim = namesTheShim(files, executed, argv0) ? executed : argv0.slice(argv0.startsWith('-') ? 1 : 0);
  const name = baseName(shim);
  if (name === OWN_NAME) return identifyRun(args);

  const argv0IsShim = argv0 === name || argv0 === shim || (isPathTo(argv0, name) && isEnvshim(files, argv0));
  return argv0IsShim ? { name, args, shim } : { name, args, shim, chosenArgv0: argv0 };
}

export function isLogin({ chosenArgv0, args }: Call): boolean {
  return chosenArgv0?.startsWith('-') === true && args.length === 0;
}

/** Links are not followed, so that what keeps the path gets the new launcher after an upgrade. */
export function absolutePath({ system, inherited }: Context, path: Bytes): Bytes {
  if (path.startsWith('/')) return path;
  const here = system.workingDirectory();
  return resolveFrom(failed(here) ? (inherited.get('PWD') ?? '.') : here, path);
}

/** The executed path is a script's when the shim is its interpreter, and a descriptor's after `fexecve`. */
function namesTheShim(files: Files, executed: Bytes, argv0: Bytes): boolean {
  if (executed === argv0) return true;
  return !/^\/(dev|proc\/\w+)\/(fd\/\d+|exe)$/.test(executed) && isEnvshim(files, executed);
}

function isPathTo(argv0: Bytes, name: Bytes): boolean {
  return !argv0.startsWith('-') && baseName(argv0) === name;
}

/** `run --help` and wrong usage are left to the command line. */
function identifyRun([command, ...words]: readonly Bytes[]): Call | undefined {
  const separated = words[0] === '--';
  const [program, ...args] = separated ? words.slice(1) : words;
  if (command !== 'run' || !program || (!separated && program.startsWith('-'))) return undefined;
  const call = { name: baseName(program), args, shim: undefined };
  return program.includes('/') ? { ...call, path: program } : call;
}
