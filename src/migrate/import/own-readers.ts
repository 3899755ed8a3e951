// What the programs that have read a source so far make of it. pam_env has no reader that can be called.

import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toBuffer } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { parseWithDotenv } from './dot-env.ts';
import type { Source } from './sources.ts';

const GENERATOR = '/usr/lib/systemd/user-environment-generators/30-systemd-environment-d-generator';
const LIMIT_MS = 5000;
const CONTROLS: Record<string, Bytes> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

export type Variables = Record<Bytes, Bytes>;

export interface Reading {
  reader: string;
  /** What the file was read on top of. */
  start: Variables;
  values: Map<Bytes, Bytes | undefined>;
}

/** A profile's text must hold no code. Undefined if its reader is not at hand. */
export function askOwnReader(source: Source, names: readonly Bytes[], start: Variables): Reading | undefined {
  if (source.format === 'profile') return askShell(source.text, names, start);
  if (source.format === 'environment.d') return askSystemd(source.text, names, start);
  return source.format === 'dotenv' ? askDotenv(source, start) : undefined;
}

function askShell(text: Bytes, names: readonly Bytes[], start: Variables): Reading | undefined {
  const input = `${text}\n\nprintf '%s\\0' ${names.map((name) => `"\${${name}+=$${name}}"`).join(' ')}\n`;
  const output = run('/bin/bash', ['--norc', '-s'], start, input) ?? run('/bin/sh', ['-s'], start, input);
  if (output === undefined) return undefined;
  const fields = output.split('\0');
  return {
    reader: 'a shell',
    start,
    values: new Map(names.map((name, at) => [name, fields[at] ? fields[at].slice(1) : undefined])),
  };
}

/** The generator also reads the machine's own files, so a first run finds out what they give. */
function askSystemd(text: Bytes, names: readonly Bytes[], given: Variables): Reading | undefined {
  const folder = mkdtempSync(join(tmpdir(), 'envshim-'));
  try {
    const environment = { ...given, XDG_CONFIG_HOME: folder };
    const before = run(GENERATOR, [], environment);
    if (before === undefined) return undefined;
    mkdirSync(join(folder, 'environment.d'));
    // Before systemd 254, a comment that ends in a backslash would hide the next line.
    const unambiguous = text.replace(/^([ \t]*[#;].*)\\$/gm, '$1.');
    writeFileSync(join(folder, 'environment.d', 'zzzz.conf'), toBuffer(unambiguous));
    const after = generated(run(GENERATOR, [], environment) ?? '');
    const values = new Map(names.map((name) => [name, after[name]]));
    return { reader: 'systemd', start: { ...environment, ...generated(before) }, values };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** dotenv fills in no references, and has no say on a line that was written for a shell. */
function askDotenv({ text, statements }: Source, start: Variables): Reading {
  const last = new Map(statements.flatMap((each) => ('name' in each ? [[each.name, each] as const] : [])));
  const comparable = parseWithDotenv(text).filter(
    ([name, value]) => !value.includes('$') && !('written' in (last.get(name) ?? {})),
  );
  return { reader: 'dotenv', start, values: new Map(comparable) };
}

function generated(output: Bytes): Variables {
  const unescaped = (text: Bytes): Bytes =>
    text.replace(/\\([0-7]{3}|.)/gs, (_, code: Bytes) =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (CONTROLS[code] ?? code),
    );
  const lines = [...output.matchAll(/^(\w+)=(?:"(.*)"|(.*))$/gm)];
  return Object.fromEntries(lines.map(([, name, quoted, bare]) => [name, bare ?? unescaped(quoted ?? '')]));
}

function run(program: string, args: string[], env: Variables, input: Bytes = ''): Bytes | undefined {
  const { error, stdout } = spawnSync(program, args, {
    env,
    input: toBuffer(input),
    timeout: LIMIT_MS,
    maxBuffer: Infinity,
  });
  return (error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT'
    ? undefined
    : (stdout?.toString('latin1') ?? '');
}
