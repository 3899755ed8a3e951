import { hostname } from 'node:os';
import { dirname, resolve } from 'node:path';
import { expand } from '../../launch/config/expand.ts';
import { isWithin, textAt } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { ManifestFile } from './file.ts';

interface Listed {
  /** `file:line`, worked out only when there is something to report. */
  origin(): string;
  /** Whether `when` lets it apply to this machine. */
  applies: boolean;
  /** The group that lists it; none at the top level. */
  group: string | undefined;
}

export interface ListedShim extends Listed {
  name: string;
  directory: string | undefined;
  /** Its position under `shims`. */
  index: number;
}

export interface ListedLink extends Listed {
  source: string;
  path: string;
  as: 'link' | 'copy' | 'hardlink';
  /** Source and link are both in the manifest's folder, which can then move as a whole. */
  isRelative: boolean;
}

/** What a manifest asks of this machine, with every path made absolute. */
export interface Manifest {
  file: ManifestFile;
  /** Past any links. Its paths are relative to this, and the history knows it by this. */
  realPath: string;
  shims: ListedShim[];
  /** One entry for each link or copy to make. */
  links: ListedLink[];
}

/** The manifest beside the script need not exist; one that was asked for by name must. */
export function readManifest(chosen: string | undefined, { mustExist = chosen !== undefined } = {}): Manifest {
  const file = new ManifestFile(resolve(chosen ?? places().manifest));
  if (mustExist && !file.file.stored) {
    throw new Refusal(
      `${shown(file.path)}: no such manifest`,
      'start one with "envshim add NAME", or name one with --manifest',
    );
  }
  const { realPath } = file.file;
  const folder = dirname(realPath);
  const tags = machineTags();
  const listed = (keys: (string | number)[], when: string | string[] | undefined): Listed => ({
    origin: () => file.placeOf(keys),
    applies: when === undefined || [when].flat().some((tag) => tags.has(tag)),
    group: undefined,
  });

  const shims = (file.data.shims ?? []).map((data, index) => {
    const { name, dir, when } = typeof data === 'string' ? { name: data } : data;
    const entry = listed(['shims', index], when);
    return { ...entry, name, index, directory: dir && resolvePath(dir, folder, entry) };
  });
  const links = (file.data.links ?? []).flatMap(({ source, to, when }, index) => {
    const entry = listed(['links', index], when);
    return [to].flat().map((written): ListedLink => {
      const ends = { source: resolvePath(source, folder, entry), path: resolvePath(written, folder, entry) };
      const isRelative = !isWithin(folder, places().home) && Object.values(ends).every((end) => isWithin(folder, end));
      return { ...entry, ...ends, as: 'link', isRelative };
    });
  });
  return { file, realPath, shims, links };
}

/** An unset variable would put a link somewhere unintended, unless the entry is for another machine. */
function resolvePath(written: string, folder: string, { origin, applies }: Listed): string {
  const scope = { home: places().home, lookUp: (name: string) => process.env[name] };
  const expansion = expand({ raw: written === '~' ? '~/' : written, quote: '' }, scope);
  if (!expansion || written.includes('\0'))
    throw new Refusal(`${origin()}: a malformed path`, 'write ${NAME} for a variable, and \\$ for a dollar sign');
  const [unset] = expansion.unset;
  if (unset && applies) throw new Refusal(`${origin()}: ${unset} is not set`, `set it, or write \${${unset}:-default}`);
  return resolve(folder, expansion.value);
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
