// Some programs hand on the marks of a load and drop its values. Any other missing variable was removed on purpose.

import type { Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import { nameSet } from '../script/shells/shell.ts';
import type { LoadRecord } from './record.ts';
import { isRemoval, type RecordedChange } from './recorded-change.ts';

/** What glibc takes from a setuid or setgid program (its unsecvars.h), less the switches for debugging. */
const UNSECURE = nameSet(`
  GCONV_PATH GETCONF_DIR GLIBC_TUNABLES HOSTALIASES LD_AUDIT LD_BIND_NOW LD_DYNAMIC_WEAK LD_HWCAP_MASK LD_LIBRARY_PATH
  LD_ORIGIN_PATH LD_PRELOAD LOCALDOMAIN LOCPATH MALLOC_ARENA_MAX MALLOC_CHECK_ MALLOC_TRACE NIS_PATH NLSPATH
  RESOLV_HOST_CONF RES_OPTIONS TMPDIR TZDIR`);

/** What podman, systemd-nspawn, Flatpak and distrobox set. */
const CONTAINER_SIGNS = ['container', 'CONTAINER_ID'];
/** Those, and what ssh-agent and screen set, which are setgid. */
const SIGNS = [...CONTAINER_SIGNS, 'SSH_AGENT_PID', 'STY'];

/** For the record: the signs of such programs that a load has come after. */
export function signsPassed(environment: Environment): Bytes[] | undefined {
  const signs = SIGNS.filter((name) => environment.has(name));
  return signs.length > 0 ? signs.map((name) => `${name}=${environment.get(name)}`) : undefined;
}

/** The record less the variables that were dropped on the way here, or the very same record if none was. */
export function withoutDropped(record: LoadRecord, environment: Environment): LoadRecord {
  const { steps, passed } = record;
  const isNew = (sign: Bytes): boolean =>
    environment.has(sign) && !passed?.includes(`${sign}=${environment.get(sign)}`);
  const isMissing = (change: RecordedChange): boolean => !isRemoval(change) && !environment.has(change.name);
  const unsecure = steps.filter((change) => UNSECURE.has(change.name) && !isRemoval(change));
  // One missing name alone may be the work of `env -u`.
  const isBehindSetgid = unsecure.length > 0 && unsecure.every(isMissing) && (unsecure.length > 1 || SIGNS.some(isNew));
  const dropped = CONTAINER_SIGNS.some(isNew) ? steps.filter(isMissing) : isBehindSetgid ? unsecure : [];
  return dropped.length > 0 ? { ...record, steps: steps.filter((change) => !dropped.includes(change)) } : record;
}
