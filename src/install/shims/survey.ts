import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { quoteIfNeeded } from '../../hosts/node/bytes.ts';
import { attempt } from '../../hosts/node/files.ts';
import { failed } from '../../launch/base/errno.ts';
import { OWN_NAME } from '../../launch/program/launcher-file.ts';
import { loginShells } from '../../machine/accounts.ts';
import { isShim, isWrapperScript, pathDirectories, targetOf } from '../../machine/programs.ts';
import { commandFor } from '../../manifest/command.ts';
import type { ListedLink, ListedShim, Manifest } from '../../manifest/manifest.ts';
import { madeLinks, type Run } from '../../plan/history.ts';
import { entryAt, realPath, realPlace } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { shadowing } from './login-advice.ts';
import { defaultShimPlace, madeShims } from './place.ts';

export type State = 'ok' | 'missing' | 'wrong' | 'shadowed' | 'without target' | 'outdated' | 'edited';

export interface Finding {
  kind: 'shim' | ListedLink['as'];
  path: string;
  state: State;
  /** The program that a shim starts, or a link's source. */
  target: string | null;
  inManifest: boolean;
  /** For a link, the manifest that lists it or that it was made from. */
  manifest?: string;
  problem?: string;
  remedy?: string;
}

export type Verdict = Pick<Finding, 'state' | 'problem' | 'remedy'>;

/** Every shim that exists, whoever made it: on PATH, in the history, in the manifest, or as a login shell. */
export function findShims(history: readonly Run[], manifest?: Manifest, shells = loginShells()): string[] {
  const folders = unique(pathDirectories(), realPath);
  const listed = manifest?.shims.flatMap(({ name, directory }) => (directory ? join(directory, name) : [])) ?? [];
  return unique(
    [
      ...folders.flatMap(linksIn).filter(mayLeadToLauncher),
      ...madeShims(madeLinks(history)),
      ...listed,
      ...shells.keys(),
    ].filter(isShim),
    realPlace,
  );
}

export function placeOfListed({ name, directory }: ListedShim, history: readonly Run[]): string {
  return directory ? join(directory, name) : defaultShimPlace(name, madeLinks(history));
}

export function surveyShims(manifest: Manifest | undefined, history: readonly Run[]): Finding[] {
  const listed = manifest?.shims.filter(({ applies }) => applies).map((shim) => placeOfListed(shim, history)) ?? [];
  return unique([...listed, ...findShims(history)], realPlace).map((path) => {
    const target = targetOf(basename(path), path) ?? null;
    const inManifest = listed.includes(path);
    return { kind: 'shim', path, target, inManifest, ...judgeShim(path, target, inManifest ? manifest : undefined) };
  });
}

function judgeShim(path: string, target: string | null, listedIn: Manifest | undefined): Verdict {
  const name = basename(path);
  const remedy = listedIn
    ? `run: ${commandFor(listedIn.realPath, 'sync')}`
    : `run: envshim add ${quoteIfNeeded(name)} --dir ${quoteIfNeeded(dirname(path))}`;
  if (!entryAt(path)) return { state: 'missing', problem: 'the manifest lists it', remedy };
  if (!isShim(path)) return { state: 'wrong', problem: 'something else is there', remedy };
  if (!existsSync(path)) return { state: 'wrong', problem: 'its launcher is gone', remedy };
  if (isWrapperScript(path))
    return {
      state: 'wrong',
      problem: `it leads to the wrapper script ${shown(realPath(path))}, which cannot launch ${name}`,
      remedy,
    };
  if (!target)
    return {
      state: 'without target',
      problem: `no other ${name} is on PATH`,
      remedy: `install it, or run: envshim remove ${quoteIfNeeded(name)}`,
    };
  const [shadow] = shadowing(path);
  return shadow ? { state: 'shadowed', ...shadow } : { state: 'ok' };
}

function linksIn(folder: string): string[] {
  const entries = attempt(() => readdirSync(folder, { withFileTypes: true }));
  return failed(entries) ? [] : entries.filter((entry) => entry.isSymbolicLink()).map(({ name }) => join(folder, name));
}

/** Spares a look inside each of the hundreds of linked programs on PATH. */
function mayLeadToLauncher(link: string): boolean {
  const real = attempt(() => realpathSync.native(link));
  return failed(real) || basename(real) === OWN_NAME;
}

/** Keeps the first of each kind. */
function unique(paths: readonly string[], identify: (path: string) => string): string[] {
  const seen = new Set<string>();
  return paths.filter((path) => seen.size < seen.add(identify(path)).size);
}
