import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { LAUNCHER_MARK, MARK_WITHIN, SMALLEST_LAUNCHER } from '../../src/launch/program/launcher-file.ts';

/** A launcher that is dead, or that others would not know for one, must never be installed. */
export async function checkLauncher(path: string, emulator?: string): Promise<void> {
  const content = readFileSync(path);
  if (content.length < SMALLEST_LAUNCHER || !content.subarray(0, MARK_WITHIN).includes(LAUNCHER_MARK)) {
    throw new Error(`${path} would not be recognised as a launcher`);
  }
  const env = { PATH: process.env.PATH, ENVSHIM_DISABLE: '1' };
  const args = [...(emulator ? [path] : []), 'run', process.execPath, '--version'];
  const { stderr } = await execa(emulator ?? path, args, { env, extendEnv: false });
  if (stderr) throw new Error(`${path} does not work: ${stderr}`);
}
