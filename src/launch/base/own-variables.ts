import type { Environment } from './environment.ts';
import type { Bytes } from './system.ts';

/** For the script alone: the shim's name. */
export const TARGET = 'ENVSHIM_TARGET';
/** For the script alone: lets the shims that it runs go straight to their targets. */
export const LOADING = 'ENVSHIM_LOADING';
/** For later launches: which configuration an ancestor loaded. */
export const LOADED = 'ENVSHIM_LOADED';
/** For later launches: the names that ancestors' loads have set. */
export const CHANGED = 'ENVSHIM_CHANGED';
/** For later loads: what the ancestors' loads did, to take it back. */
export const RECORD = 'ENVSHIM_RECORD';
/** For later launches and commands: where the XDG folders were before a load moved them. */
export const FOLDERS = 'ENVSHIM_FOLDERS';
/** For the hook: which configuration it has tried in vain. */
export const TRIED = 'ENVSHIM_TRIED';
/** For later launches: the latest calls, by which a call that comes back is known. */
export const CALLS = 'ENVSHIM_CALLS';
/** For the hook: `open` in the opening line. Unlike an argument, it is no error to an older launcher. */
export const HOOK = 'ENVSHIM_HOOK';
/** For the closing line, in front of a name: that variable's value at the opening line. Anyone could read an argument. */
export const OPENED = 'ENVSHIM_OPENED_';
/** Marks the processes of a trial, and names its folder. Their loads are no launches for the log. */
export const TRIAL = 'ENVSHIM_TRIAL';
/**
 * For the command line: the caller's variables that are kept away from the Node that runs it, and their names meanwhile.
 * A bad option would disable the very commands that mend it, and extra certificates make Node load all of its own.
 */
export const PARKED = ['NODE_OPTIONS', 'NODE_EXTRA_CA_CERTS'].map((name) => ({ name, parkedAs: `ENVSHIM_${name}` }));

const RESERVED = new Set(
  [TARGET, LOADING, LOADED, CHANGED, RECORD, FOLDERS, TRIED, CALLS].concat('_', 'SHLVL', 'PWD', 'OLDPWD'),
);

/** No configuration changes these: they are ours, or they describe the caller's own shell. */
export function isReserved(name: Bytes): boolean {
  return RESERVED.has(name);
}

export function isSwitchedOn(environment: Environment, name: string): boolean {
  const value = environment.get(name);
  return value !== undefined && !['', '0', 'false', 'no', 'off'].includes(value);
}
