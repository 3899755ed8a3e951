import { basename, dirname, join } from 'node:path';
import { GENERATOR_NAME } from '../../launch/session/generator-link.ts';
import { isShim, pathDirectories, targetOf } from '../../machine/programs.ts';
import type { MadeLink } from '../../plan/history.ts';
import { realPath } from '../../user/paths.ts';
import { places } from '../../user/places.ts';
import { desktopSessions, isDesktopProgram } from './desktops.ts';
import { isCopy } from './launcher-copies.ts';

export const FOR_EVERYONE = '/usr/local/bin';

/** Folders that another tool rewrites or deletes as it pleases. */
const MANAGED =
  /\/\.?(nvm|fnm|fnm_multishells|volta|asdf|mise|rtx|(py|rb|nod|go|j|pl|tf)env|rvm|sdkman|ghcup|rustup|cargo|bun|deno|(mini|ana)?conda\d?|miniforge\d?|venv|direnv|nix(-profile)?|node_modules|linuxbrew|ccache)\/|^\/(usr\/)?s?bin\/$|^\/snap\//;

/** Where the shim of a name goes if nobody has said: where it is already, or else where it will be found. */
export function defaultShimPlace(name: string, made: ReadonlyMap<string, MadeLink>): string {
  const ours = madeShims(made).findLast((path) => basename(path) === name);
  return ours ?? join(chooseDirectory(name), name);
}

export function madeShims(made: ReadonlyMap<string, MadeLink>): string[] {
  return [...made].flatMap(([path, { destination }]) =>
    isCopy(destination) && isShim(path) && !isGenerator(path) ? path : [],
  );
}

export function isGenerator(path: string): boolean {
  return basename(path) === GENERATOR_NAME;
}

function chooseDirectory(name: string): string {
  const target = targetOf(name);
  const targetFolder = target && realPath(dirname(target));
  if (isDesktopProgram(name, desktopSessions()) && targetFolder !== realPath(FOR_EVERYONE)) return FOR_EVERYONE;

  const onPath = pathDirectories();
  const end = onPath.findIndex((directory) => realPath(directory) === targetFolder);
  const earlier = onPath.slice(0, end < 0 ? undefined : end).map((directory) => join(directory, '.'));
  const usable = earlier.filter((directory) => !MANAGED.test(join(directory, '/')));
  const personal = [join(places().home, '.local/bin'), join(places().home, 'bin')];
  const hasShim = usable.find((directory) => isShim(join(directory, name)));
  const usual = [...personal, FOR_EVERYONE].find((directory) => usable.includes(directory));
  return (
    hasShim ?? usual ?? usable[0] ?? (personal.find((directory) => realPath(directory) !== targetFolder) as string)
  );
}
