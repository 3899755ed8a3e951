import { hostname } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { expand } from '../launch/config/expand.ts';
import { textAt } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import type { Expansion, Gap, LinkEntry, Listed, ListedLink, ListedShim, Section } from './entries.ts';
import { expandLinks } from './expansion.ts';
import { ManifestFile } from './file.ts';
import { orderByNeeds } from './groups.ts';
import { isFolder } from './patterns.ts';
import type { SectionData } from './schema.ts';

export type { ListedLink, ListedShim };

/** What a manifest asks of this machine, with every path made absolute. */
export interface Manifest {
  file: ManifestFile;
  /** Past any links. Its paths are relative to this, and the history knows it by this. */
  realPath: string;
  /** The top level, and then each group after those that it needs. */
  sections: Section[];
  shims: ListedShim[];
  /** The links as they are written, before folders and patterns are expanded. */
  entries: LinkEntry[];
  /** One for each link or copy to make. The sources are walked at the first use. */
  readonly links: ListedLink[];
  /** What is listed, and could not be made into links. */
  readonly gaps: Gap[];
}

/** It describes a package of stow's, and is no part of it. */
const PACKAGE_FILES = ['/.stow-local-ignore'];

type When = string | string[] | undefined;

/** The manifest beside the script need not exist; one that was asked for, by its name or its folder's, must. */
export function readManifest(chosen: string | undefined, { mustExist = chosen !== undefined } = {}): Manifest {
  const named = resolve(chosen ?? places().manifest);
  const file = new ManifestFile(chosen && isFolder(named) ? join(named, 'manifest.yaml') : named);
  if (mustExist && !file.file.stored) {
    throw new Refusal(
      `${shown(file.path)}: no such manifest`,
      'start one with "envshim add NAME", or name one with --manifest',
    );
  }
  const { realPath } = file.file;
  const tags = machineTags();
  const holds = (when: When): boolean => when === undefined || [when].flat().some((tag) => tags.has(tag));
  const parts = [undefined, ...Object.keys(file.data.groups ?? {})].map((group) => readSection(file, group, holds));
  const entries = parts.flatMap((part) => part.entries);
  let expansion: Expansion | undefined;
  const expanded = (): Expansion => {
    expansion ??= expandLinks(entries, realPath);
    return expansion;
  };
  return {
    file,
    realPath,
    sections: orderByNeeds(
      parts.map(({ section }) => section),
      file,
    ),
    shims: parts.flatMap(({ shims }) => shims),
    entries,
    get links() {
      return expanded().links;
    },
    get gaps() {
      return expanded().gaps;
    },
  };
}

function readSection(
  file: ManifestFile,
  group: string | undefined,
  holds: (when: When) => boolean,
): { section: Section; shims: ListedShim[]; entries: LinkEntry[] } {
  const folder = dirname(file.file.realPath);
  const data: SectionData = file.sectionData(group) ?? {};
  const keys = group === undefined ? [] : ['groups', group];
  const section = { group, keys, applies: holds(data.when), needs: [data.needs ?? []].flat(), hooks: data.hooks ?? {} };
  const listed = (list: string, index: number, when: When): Listed => ({
    origin: () => file.placeOf([...keys, list, index]),
    applies: section.applies && holds(when),
    group,
  });

  const shims = (data.shims ?? []).map((written, index): ListedShim => {
    const { name, dir, when } = typeof written === 'string' ? { name: written } : written;
    const entry = listed('shims', index, when);
    return { ...entry, name, written, directory: dir && resolve(folder, expandPath(dir, entry)) };
  });
  const entries = (data.links ?? []).map(
    ({ source, to, when, as = 'link', each = false, ignore }, index): LinkEntry => {
      const entry = listed('links', index, when);
      if (ignore && !each && as === 'link')
        throw new Refusal(`${entry.origin()}: one link to a folder can ignore nothing`, 'add "each: true"');
      const destinations = [to].flat().map((written) => {
        const path = expandPath(written ?? '~', entry);
        return { path: resolve(folder, path), endsInSlash: path.endsWith('/') };
      });
      const rules = [each ? PACKAGE_FILES : [], ignore ?? []].flat();
      return { ...entry, source: resolve(folder, expandPath(source, entry)), destinations, as, each, ignore: rules };
    },
  );
  return { section, shims, entries };
}

/** An unset variable would put a link somewhere unintended, unless the entry is for another machine. */
function expandPath(written: string, { origin, applies }: Listed): string {
  const scope = { home: places().home, lookUp: (name: string) => process.env[name] };
  const expansion = expand({ raw: written === '~' ? '~/' : written, quote: '' }, scope);
  if (!expansion || written.includes('\0'))
    throw new Refusal(`${origin()}: a malformed path`, 'write ${NAME} for a variable, and \\$ for a dollar sign');
  const [unset] = expansion.unset;
  if (unset && applies) throw new Refusal(`${origin()}: ${unset} is not set`, `set it, or write \${${unset}:-default}`);
  return expansion.value;
}

function machineTags(): Set<string> {
  const release = textAt('/etc/os-release') || textAt('/usr/lib/os-release');
  const distribution = /^ID=["']?([^"'\n]+)/m.exec(release)?.[1] ?? 'linux';
  return new Set([
    hostname(),
    hostname().replace(/\..*/, ''),
    distribution,
    ...(process.env.ENVSHIM_TAGS?.split(/[\s,:]+/) ?? []),
  ]);
}
