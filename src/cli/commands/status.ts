import { readManifest } from '../../links/manifest/manifest.ts';
import { readHistory } from '../../links/plan/history.ts';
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

  if (options.json) sayJson({ ok, shims, links });
  else if (findings.length === 0) say('There are no shims yet. To make one, run: envshim add NAME');
  else say(findings.map((finding) => describe(finding, width)).join('\n'));
  return ok ? 0 : 1;
}

function describe({ kind, path, state, target, inManifest, problem, remedy }: Finding, width: number): string {
  const leadsTo = target ? ` ${kind === 'shim' ? 'starts' : '->'} ${shown(target)}` : '';
  const text = `${shown(path)}${state === 'ok' ? leadsTo : `: ${problem}`}${inManifest ? '' : ' (not in the manifest)'}`;
  return row((state === 'ok' ? colours.green : colours.red)(state), width, text, remedy);
}
