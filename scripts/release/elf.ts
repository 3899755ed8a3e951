import { readFileSync } from 'node:fs';
import type { Arch } from './targets.ts';

/** The magic number, for 64 bits, little-endian. */
const IDENTITY = '\x7fELF\x02\x01';
const MACHINES: Record<Arch, number> = { x64: 62, arm64: 183 };
/** Offsets in the file's header; see elf(5). */
const FIELD = { machine: 18, segments: 32, segmentSize: 54, segmentCount: 56 };
const PT_DYNAMIC = 2;
const PT_INTERP = 3;

/** A package goes to machines with other libraries, and perhaps no Node, and its launcher may be a login shell there. */
export function requireStatic(launcher: string, arch: Arch): void {
  const fault = faultOf(readFileSync(launcher), arch);
  if (fault) throw new Error(`${launcher} ${fault}, so it cannot go into a package (check CFLAGS and LDFLAGS)`);
}

function faultOf(file: Buffer, arch: Arch): string | undefined {
  if (file.toString('latin1', 0, IDENTITY.length) !== IDENTITY) return 'is not a native 64-bit program';
  if (file.readUInt16LE(FIELD.machine) !== MACHINES[arch]) return `is not for ${arch}`;
  if (segmentTypes(file).some((type) => type === PT_DYNAMIC || type === PT_INTERP)) return 'is linked dynamically';
  return undefined;
}

function segmentTypes(file: Buffer): number[] {
  const [first, size] = [Number(file.readBigUInt64LE(FIELD.segments)), file.readUInt16LE(FIELD.segmentSize)];
  const length = file.readUInt16LE(FIELD.segmentCount);
  return Array.from({ length }, (_, index) => file.readUInt32LE(first + index * size));
}
