import { readManifest } from '../../links/manifest/manifest.ts';
import { readHistory } from '../../links/plan/history.ts';
import { type Reach, surveyReach } from '../../links/setup/reach.ts';
import { type Finding, surveyLinks, surveyShims } from '../../links/shims/survey.ts';
import { shown } from '../../user/places.ts';
import type { Options } from '../catalogue.ts';
import { givenPath } from '../operands.ts';
import { colours, row, say, sayJson } from '../output.ts';

export default function status(options: Options): number {
  const manifest = readManifest(givenPath(options.manifest));
  const shims = surveyShims(manifest, readHistory());
  const links = surveyLinks(manifest);
  const findings = [...shims, ...links];
  const ok = findings.every(({ state }) => state === 'ok');
  const width = findings.reduce((widest, { state }) => Math.max(widest, state.length), 0) + 2;
  const reach = surveyReach(shims, '/etc');

  if (options.json) {
    sayJson({ ok, shims, links, reach });
  } else {
    if (findings.length > 0) say(findings.map((finding) => describe(finding, width)).join('\n'), '');
    else if (!reach.some(({ through }) => through)) say('There are no shims yet. To begin, run: envshim setup', '');
    say(...reach.map(describeReach));
  }
  return ok ? 0 : 1;
}

function describeReach({ what, through, message, remedy }: Reach): string {
  return row((through ? colours.green : colours.yellow)(what), 10, message, remedy);
}

function describe({ kind, path, state, target, inManifest, problem, remedy }: Finding, width: number): string {
  const leadsTo = target ? ` ${kind === 'shim' ? 'starts' : '->'} ${shown(target)}` : '';
  const text = `${shown(path)}${state === 'ok' ? leadsTo : `: ${problem}`}${inManifest ? '' : ' (not in the manifest)'}`;
  return row((state === 'ok' ? colours.green : colours.red)(state), width, text, remedy);
}
