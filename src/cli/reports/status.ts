import { faultsAmong, type Leftover } from '../../dotfiles/survey.ts';
import type { Reach } from '../../install/setup/reach.ts';
import type { Finding } from '../../install/shims/survey.ts';
import { shown } from '../../user/places.ts';
import { count, printable } from '../../user/wording.ts';
import { colours, row } from '../output.ts';

/** More links than this that are in place are counted, so that the faults stay in sight. */
const MOST_LISTED = 20;

const RELATIONS = { shim: 'starts', link: '->', copy: 'is a copy of', hardlink: 'is a hard link to' };

export function describeAll(shims: readonly Finding[], links: readonly Finding[]): string[] {
  const fine = links.filter(({ state }) => state === 'ok');
  const areCounted = fine.length > MOST_LISTED;
  const listed = [...shims, ...(areCounted ? [] : fine), ...faultsAmong(links)];
  const width = listed.reduce((widest, { state }) => Math.max(widest, state.length), 'ok'.length) + 2;
  const lines = listed.map((finding) => describe(finding, width));
  return areCounted ? [...lines, row(colours.green('ok'), width, `${count(fine.length, 'link')} in place`)] : lines;
}

export function describeLeftover({ path, problem, remedy }: Leftover): string {
  return row(colours.yellow('note'), 6, `${shown(path)}: ${problem}`, remedy);
}

export function describeNotSynced(group: string | null): string {
  return `${group === null ? 'The top level' : `The group ${printable(group)}`} has not been synced here.`;
}

export function describeReach({ what, through, message, remedy }: Reach): string {
  return row((through && !remedy ? colours.green : colours.yellow)(what), 10, message, remedy);
}

function describe(finding: Finding, width: number): string {
  const { kind, path, state, target, inManifest, manifest, problem, remedy } = finding;
  const leadsTo = target ? ` ${RELATIONS[kind]} ${shown(target)}` : '';
  const text = `${shown(path)}${state === 'ok' ? leadsTo : `: ${problem}`}`;
  const note = inManifest || manifest ? '' : ' (not in the manifest)';
  return row((state === 'ok' ? colours.green : colours.red)(state), width, text + note, remedy);
}
