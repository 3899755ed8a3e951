import { WrongUsage } from '../../user/refusal.ts';

/** The launcher serves every `run` that names a program, so only one that names none gets here. */
export default function run(): never {
  throw new WrongUsage('run needs a program to start', 'see "envshim run --help"');
}
