import { WrongUsage } from '../../user/refusal.ts';

/** The launcher serves every `hook` that names a shell, so only one that names none gets here. */
export default function hook(): never {
  throw new WrongUsage('hook needs the name of the shell: sh, bash, zsh or fish', 'see "envshim hook --help"');
}
