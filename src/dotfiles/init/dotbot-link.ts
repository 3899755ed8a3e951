// One item under dotbot's `link`.

import { existsSync } from 'node:fs';
import { basename, join, normalize, relative, resolve } from 'node:path';
import { isFolder } from '../../manifest/patterns.ts';
import { isWithin, realPath } from '../../user/paths.ts';
import { places } from '../../user/places.ts';
import { placeOf, portable, whyUnfit } from './destination.ts';
import { holdsHere, nameFor } from './dotbot-condition.ts';
import { glob, isGlob, tailOf } from './dotbot-glob.ts';
import { type DraftLink, escapePath } from './draft.ts';

export type Mapping = Record<string, unknown>;

export interface DotbotLink extends DraftLink {
  /** The glob that it came from. All its matches share this object. */
  glob?: { pattern: string; to: string };
}

/** Adds the item's entries to `all`, and returns what the user should know of it. */
export function addLink(all: DotbotLink[], repository: string, written: string, options: Mapping): string[] {
  const to = portable(written);
  const unfit = whyUnfit(to, repository);
  if (unfit) return [unfit];
  const source = sourceOf(String(options.path ?? basename(written).replace(/^\./, '')), repository);
  const isPattern = isOn(options.glob) && isGlob(source);
  const intoFolder = isOn(options.glob) && written.endsWith('/') && !isFolder(resolve(repository, source));
  const links = isPattern
    ? matchesOf(source, to, options, repository)
    : [{ source, to: intoFolder ? `${to}/${escapePath(basename(source))}` : to }];
  if (links.length === 0) return [`nothing matches ${source}`];
  if (!isPattern && links[0]?.to === '~') return ['the home itself cannot be a link'];

  const notes: string[] = [];
  const condition = String(options.if ?? '');
  const name = nameFor(condition);
  if (condition && !name) {
    const holds = holdsHere(condition, repository);
    if (holds === false) return [`its "if" fails here: ${condition}`];
    if (!holds && !links.some((link) => isInPlace(link, repository))) return [`its "if" was not run: ${condition}`];
    notes.push(`linked without its "if", which holds here: ${condition}`);
  }
  const isMissing = !isPattern && !existsSync(resolve(repository, source));
  if (isMissing && !isOn(options['ignore-missing'])) notes.push(`${source} is missing, so its entry is optional`);
  const more = {
    ...(options.type === 'hardlink' && { as: 'hardlink' as const }),
    ...(name && { when: [name] }),
    ...((isMissing || isOn(options['ignore-missing'])) && { optional: true as const }),
  };
  for (const link of links) {
    const rival = all.find(({ to, when }) => to === link.to && when?.[0] === name);
    if (!rival) all.push({ ...link, ...more });
    else if (
      !existsSync(resolve(repository, rival.source)) ||
      (!isMissing && [options.relink, options.force].some(isOn))
    )
      all[all.indexOf(rival)] = { ...link, ...more };
    else if (rival.source !== link.source) notes.push(`${link.to} is linked to ${rival.source} already`);
  }
  return notes;
}

export function isMapping(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function matchesOf(pattern: string, to: string, options: Mapping, repository: string): DotbotLink[] {
  const exclusions = [options.exclude ?? []].flat().map(String);
  const excluded = new Set(exclusions.flatMap((each) => glob(each, repository)));
  const matches = glob(pattern, repository).filter((match) => !excluded.has(match));
  const prefix = String(options.prefix ?? '');
  const origin = prefix === '' ? { pattern, to } : undefined;
  return matches.map((source) => ({
    source,
    to: join(to, escapePath(`./${prefix}${tailOf(source, pattern)}`)),
    glob: origin,
  }));
}

/** As in Python, a variable that is not set stays as it is written. */
function sourceOf(written: string, repository: string): string {
  const path = written
    .replace(/^~(?=\/|$)/, () => places().home)
    .replace(/\$(\w+)|\$\{(\w+)\}/g, (whole, bare, braced) =>
      (bare ?? braced) === 'PWD' ? repository : (process.env[bare ?? braced] ?? whole),
    );
  const isInside = path.startsWith('/') && isWithin(repository, path);
  return normalize(isInside ? relative(repository, path) : path).replace(/(?<=.)\/$/, '');
}

function isInPlace({ source, to }: DraftLink, repository: string): boolean {
  return realPath(placeOf(to, repository) ?? '/') === realPath(resolve(repository, source));
}

/** Dotbot reads YAML 1.1, which has more words for it. */
function isOn(value: unknown): boolean {
  return /^(true|yes|on|1)$/i.test(String(value));
}
