import { execa } from 'execa';
import { ROOT } from '../build/places.ts';

/** The time that every file of a release bears, in seconds: SOURCE_DATE_EPOCH, or else the commit's. */
export async function sourceEpoch(): Promise<number> {
  const seconds = process.env.SOURCE_DATE_EPOCH || (await commitTime());
  if (!/^\d+$/.test(seconds)) throw new Error(`SOURCE_DATE_EPOCH is "${seconds}"; set it to the seconds since 1970`);
  return Number(seconds);
}

async function commitTime(): Promise<string> {
  const args = ['log', '-1', '--no-show-signature', '--format=%ct'];
  const { failed, stdout } = await execa('git', args, { cwd: ROOT, reject: false });
  if (failed) throw new Error(`git cannot tell the time of the commit in ${ROOT}; set SOURCE_DATE_EPOCH`);
  return stdout;
}
