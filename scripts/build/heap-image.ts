import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { BUILD } from './places.ts';

const LABEL_SIZE = 32;
const AS_BYTES = { encoding: 'buffer', stripFinalNewline: false } as const;
const UNATTENDED = { stdin: 'ignore', timeout: 60_000, extendEnv: false } as const;

interface Stage {
  folder: string;
  mustSucceed: boolean;
}

/** A rehearsal that fails leaves the launcher slower, which is no reason to do without it. */
const FORGIVING: Stage = { folder: BUILD, mustSucceed: false };
/** Blanks or accents in the checkout's path would take the launches through other code, and so would a failure. */
export const REPEATABLE: Stage = { folder: '/tmp', mustSucceed: true };

const APP = '#!/bin/sh\n[ "$1" != nest ] || exec app nested\n';
const EXPORTS = 'export EDITOR=vi\n# A comment\nexport PATH="$HOME/bin:$PATH"\n';
/** The usual configurations. Each is launched afresh, from within that launch, and afresh again. */
const REHEARSALS: Record<string, string>[] = [
  { env: EXPORTS },
  { script: `#!/bin/sh\n# envshim: exports once\n${EXPORTS}` },
  { script: `#!/bin/sh -s\n# envshim: cache=1h\n${EXPORTS}printenv\n` },
];

/** A freshly linked launcher prints its heap and exits; see image.c. */
export async function fillHeapImage(launcher: string, sightings: Uint8Array, emulator?: string): Promise<void> {
  const { stdout: image } = await execa(emulator ?? launcher, emulator ? [launcher] : [], {
    input: sightings,
    ...AS_BYTES,
  });
  const binary = readFileSync(launcher);
  const position = binary.indexOf(image.subarray(0, LABEL_SIZE));
  if (image.length === 0 || position < 0) throw new Error('the linked launcher has no place for its heap image');
  binary.set(image, position);
  writeFileSync(launcher, binary);
}

/** Given arguments, it launches instead, and tells which blocks that took; see rehearsal.c. */
export async function rehearse(launcher: string, stage = FORGIVING, profiler: string[] = []): Promise<Uint8Array> {
  return Buffer.concat(await Promise.all(REHEARSALS.map((files) => rehearseWith(launcher, files, stage, profiler))));
}

async function rehearseWith(
  launcher: string,
  files: Record<string, string>,
  stage: Stage,
  profiler: string[],
): Promise<Uint8Array> {
  const home = mkdtempSync(join(stage.folder, 'envshim-rehearsal-'));
  try {
    const [shims, programs, config] = [join(home, 'shims'), join(home, 'programs'), join(home, '.config/envshim')];
    for (const folder of [shims, programs, config]) mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(config, name), text, { mode: 0o600 });
    symlinkSync(resolve(launcher), join(shims, 'app'));
    writeFileSync(join(programs, 'app'), APP, { mode: 0o700 });
    const env = { HOME: home, PATH: `${shims}:${programs}:/usr/bin:/bin` };
    const options = { cwd: home, env, reject: stage.mustSucceed, ...UNATTENDED, ...AS_BYTES };
    const [program, ...args] = [...profiler, join(shims, 'app')];
    const launch = async (how: string): Promise<Uint8Array> => (await execa(program, [...args, how], options)).stdout;
    return Buffer.concat([await launch('nest'), await launch('again')]);
  } finally {
    rmSync(home, { recursive: true });
  }
}
