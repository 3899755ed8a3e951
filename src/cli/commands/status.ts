import { faultsAmong, findLeftovers, type Leftover, survey } from '../../dotfiles/survey.ts';
import { type Reach, surveyReach } from '../../install/setup/reach.ts';
import type { Finding } from '../../install/shims/survey.ts';
import { readManifest } from '../../manifest/manifest.ts';
import { readHistory } from '../../plan/history.ts';
import { shown } from '../../user/places.ts';
import { count, printable } from '../../user/wording.ts';
import type { Options } from '../catalogue.ts';
import { givenPath } from '../operands.ts';
import { colours, row, say, sayJson } from '../output.ts';

/** More links than this that are in place are counted, so that the faults stay in sight. */
const MOST_LISTED = 20;

const RELATIONS = { shim: 'starts', link: '->', copy: 'is a copy of', hardlink: 'is a hard link to' };

export default function status(options: Options): number {
  const manifest = readManifest(givenPath(options.manifest));
  const history = readHistory();
  const { shims, links, notSynced, unreadable } = survey(manifest, history);
  const leftovers = findLeftovers(history);
  const ok = unreadable.length === 0 && [...shims, ...links].every(({ state }) => state === 'ok');
  const reach = surveyReach(shims, '/etc');

  if (options.json) {
    sayJson({ ok, shims, links, leftovers, notSynced, unreadable, reach });
  } else {
    const lines = [
      ...describeAll(shims, links),
      ...unreadable.map((error) => row(colours.red('fail'), 6, error)),
      ...leftovers.map(describeLeftover),
      ...notSynced.map(describeNotSynced),
    ];
    if (lines.length > 0) say(lines.join('\n'), '');
    else if (!reach.some(({ through }) => through)) say('There are no shims yet. To begin, run: envshim setup', '');
    say(...reach.map(describeReach));
  }
  return ok ? 0 : 1;
}

function describeAll(shims: readonly Finding[], links: readonly Finding[]): string[] {
  const fine = links.filter(({ state }) => state === 'ok');
  const areCounted = fine.length > MOST_LISTED;
  const listed = [...shims, ...(areCounted ? [] : fine), ...faultsAmong(links)];
  const width = listed.reduce((widest, { state }) => Math.max(widest, state.length), 'ok'.length) + 2;
  const lines = listed.map((finding) => describe(finding, width));
  return areCounted ? [...lines, row(colours.green('ok'), width, `${count(fine.length, 'link')} in place`)] : lines;
}

function describeLeftover({ path, problem, remedy }: Leftover): string {
  return row(colours.yellow('note'), 6, `${shown(path)}: ${problem}`, remedy);
}

function describeNotSynced(group: string | null): string {
  return `${group === null ? 'The top level' : `The group ${printable(group)}`} has not been synced here.`;
}

function describeReach({ what, through, message, remedy }: Reach): string {
  return row((through ? colours.green : colours.yellow)(what), 10, message, remedy);
}

function describe(finding: Finding, width: number): string {
  const { kind, path, state, target, inManifest, manifest, problem, remedy } = finding;
  const leadsTo = target ? ` ${RELATIONS[kind]} ${shown(target)}` : '';
  const text = `${shown(path)}${state === 'ok' ? leadsTo : `: ${problem}`}`;
  const note = inManifest || manifest ? '' : ' (not in the manifest)';
  return row((state === 'ok' ? colours.green : colours.red)(state), width, text + note, remedy);
}
