import { hostname, machine } from 'node:os';
import { textAt } from '../user/paths.ts';

export type When = string | string[] | undefined;

/** One of the plain names has to hold, if there are any, and none of those with a `!`. */
export function holdsFor(tags: ReadonlySet<string>, when: When): boolean {
  if (when === undefined) return true;
  const names = [when].flat();
  const denied = names.filter((name) => name.startsWith('!') && !tags.has(name));
  if (denied.some((name) => tags.has(name.slice(1)))) return false;
  return names.some((name) => tags.has(name)) || (denied.length > 0 && denied.length === names.length);
}

export function machineTags(): Set<string> {
  const release = textAt('/etc/os-release') || textAt('/usr/lib/os-release');
  const distributions = [...release.matchAll(/^ID(?:_LIKE)?=["']?([^"'\n]+)/gm)].flatMap(([, names = '']) =>
    names.split(/\s+/),
  );
  return new Set(
    [
      hostname(),
      hostname().replace(/\..*/, ''),
      'linux',
      machine(),
      ...distributions,
      ...(process.env.ENVSHIM_TAGS?.split(/[\s,:]+/) ?? []),
    ].filter(Boolean),
  );
}
