import { dirname, join, resolve } from 'node:path';
import { expand } from '../launch/config/expand.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import type { Expansion, Gap, LinkEntry, Listed, ListedLink, ListedShim, Section } from './entries.ts';
import { expandLinks } from './expansion.ts';
import { ManifestFile } from './file.ts';
import { orderByNeeds } from './groups.ts';
import { isFolder, isPattern } from './patterns.ts';
import type { LinkData, SectionData } from './schema.ts';
import { holdsFor, machineTags, type When } from './when.ts';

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
  written: LinkEntry[];
  /** The same, with one for each match of a pattern. The sources are walked at the first use of this or the next two. */
  readonly entries: LinkEntry[];
  /** One for each link or copy to make. */
  readonly links: ListedLink[];
  /** What is listed, and could not be made into links. */
  readonly gaps: Gap[];
}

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
  const holds = (when: When): boolean => holdsFor(tags, when);
  const parts = [undefined, ...Object.keys(file.data.groups ?? {})].map((group) => readSection(file, group, holds));
  const written = parts.flatMap((part) => part.entries);
  let expansion: Expansion | undefined;
  const expanded = (): Expansion => {
    expansion ??= expandLinks(written, realPath);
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
    written,
    get entries() {
      return expanded().entries;
    },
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
  const entries = (data.links ?? []).map((written, index): LinkEntry => {
    const entry = listed('links', index, written.when);
    const { to = [], each = false, dots, through, mode, optional = false } = written;
    const source = resolve(folder, expandPath(written.source, entry));
    refuseContradictions(written, source, entry);
    const destinations = [to].flat().map((destination) => {
      const path = expandPath(destination ?? '~', entry);
      return { path: resolve(folder, path), endsInSlash: path.endsWith('/') };
    });
    return {
      ...entry,
      source,
      destinations,
      beside: [written.beside ?? []].flat().map((name) => expandPath(name, entry)),
      as: kindOf(written),
      through,
      mode: mode === undefined ? undefined : Number.parseInt(mode, 8),
      each,
      dots,
      ignore: [written.ignore ?? []].flat(),
      optional,
      conditions: [data.when, written.when].filter(Boolean).length,
      isMatch: false,
    };
  });
  return { section, shims, entries };
}

function kindOf({ as, through }: LinkData): LinkEntry['as'] {
  return as ?? (through ? 'copy' : 'link');
}

function refuseContradictions(written: LinkData, source: string, { origin }: Listed): void {
  const { to, beside, each, ignore, through, mode } = written;
  const as = kindOf(written);
  const mistake = (cause: string, remedy: string): Refusal => new Refusal(`${origin()}: ${cause}`, remedy);
  if (to === undefined && !beside) throw mistake('"to" is missing', 'add it');
  if (beside && each) throw mistake('"beside" gives the source itself another name', 'take "each" out');
  if ([beside ?? []].flat().some((name) => /^~?\/|(^|\/)\.{0,2}$/.test(name)))
    throw mistake('"beside" takes names, counted from the folder of the source', 'put other paths under "to"');
  if (ignore && !each && as === 'link' && !isPattern(source))
    throw mistake('one link to a folder can ignore nothing', 'add "each: true"');
  if (through && as !== 'copy') throw mistake('"through" makes a copy', 'take "as" out');
  if (mode && as !== 'copy') throw mistake('only a copy has a "mode" of its own', 'write "as: copy"');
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
