import { WrongUsage } from '../../user/refusal.ts';

/** The launcher serves every `get` that names a variable, so only one that does not gets here. */
export default function get(): never {
  throw new WrongUsage('get needs the name of one variable, and nothing else', 'see "envshim get --help"');
}
