import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, release } from 'node:os';
import { NATIVE_LAUNCHER } from '../build/places.ts';

export function describeMachine(): string {
  const processor = `${availableParallelism()} cores of ${cpus()[0]?.model ?? process.arch}`;
  const kernel = release().split('-')[0];
  return `${processor}, Linux ${kernel}, Node ${process.versions.node}. The launcher's C library is ${cLibrary()}.`;
}

/** Read from the binary, which may have been built with another CC than today's. */
function cLibrary(): string {
  const binary = readFileSync(NATIVE_LAUNCHER, 'latin1');
  if (binary.includes('glibc.malloc')) return 'glibc, linked statically';
  if (binary.includes('libc.so.6')) return 'glibc, linked dynamically';
  return binary.includes('/ld-musl-') ? 'musl, linked dynamically' : 'musl, linked statically';
}
