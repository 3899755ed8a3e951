import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { CLibrary } from '../build/licences.ts';
import { BUILD } from '../build/places.ts';

export type Arch = 'x64' | 'arm64';

/** A program or an absolute path, and the Debian package that has it. */
export type Tool = readonly [name: string, debianPackage: string];

/** A processor, and how this machine builds and runs a launcher for it. */
export interface Target {
  arch: Arch;
  compiler: string;
  library: CLibrary;
  emulator?: string;
  tools: Tool[];
  launcher: string;
}

export interface Targets {
  native: Target;
  foreign: Target;
}

const NAMES = {
  x64: { gnu: 'x86_64', debian: 'amd64' },
  arm64: { gnu: 'aarch64', debian: 'arm64' },
};

export function chooseTargets(host: string = process.arch): Targets {
  if (host !== 'x64' && host !== 'arm64') throw new Error(`it takes an x64 or arm64 machine, and this is ${host}`);
  return { native: nativeTarget(host), foreign: foreignTarget(host === 'x64' ? 'arm64' : 'x64') };
}

function nativeTarget(arch: Arch): Target {
  const tools: Tool[] = [
    ['gcc', 'gcc'],
    ['musl-gcc', 'musl-tools'],
  ];
  return { arch, compiler: 'musl-gcc', library: 'musl', tools, launcher: launcherFor(arch) };
}

/** Debian has no cross compiler for musl, but the other architecture's musl-dev turns the one for glibc into one. */
function foreignTarget(arch: Arch): Target {
  const { gnu, debian } = NAMES[arch];
  const [gcc, emulator] = [`${gnu}-linux-gnu-gcc`, `qemu-${gnu}-static`];
  const tools: Tool[] = [
    [gcc, `gcc-${gnu.replace('_', '-')}-linux-gnu`],
    [emulator, 'qemu-user-static'],
  ];
  const common = { arch, emulator, launcher: launcherFor(arch) };
  const specs = `/usr/lib/${gnu}-linux-musl/musl-gcc.specs`;
  if (existsSync(specs)) return { ...common, compiler: `${gcc} -specs ${specs}`, library: 'musl', tools };
  const glibc: Tool = [`/usr/${gnu}-linux-gnu/lib/libc.a`, `libc6-dev-${debian}-cross`];
  return { ...common, compiler: gcc, library: 'glibc', tools: [...tools, glibc] };
}

function launcherFor(arch: Arch): string {
  return join(BUILD, 'release', arch, 'envshim');
}
