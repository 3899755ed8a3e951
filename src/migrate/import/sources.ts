import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readEnvironmentD } from '../../formats/environment-d.ts';
import { readEtcEnvironment, readPamEnvironment } from '../../formats/pam.ts';
import type { Statement } from '../../formats/template.ts';
import { baseDirectory } from '../../launch/base/directories.ts';
import { isReserved } from '../../launch/base/own-variables.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { isStartupFileName } from '../../shell/startup-files.ts';
import { places, shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { readUserFile } from '../../user/user-file.ts';
import { readDotEnv } from './dot-env.ts';
import { readProfile } from './pasted.ts';

const READERS = {
  pam_environment: readPamEnvironment,
  environment: readEtcEnvironment,
  'environment.d': readEnvironmentD,
  profile: readProfile,
  dotenv: readDotEnv,
};

const SCRIPT_NAME = /^\.?envrc$|\.(ba|z|k)?sh$/;

export interface Source {
  path: string;
  format: keyof typeof READERS;
  text: Bytes;
  statements: Statement[];
}

/** Reads the named files and environment.d folders, or else the user's own, in the order that a login does. */
export function readSources(named: readonly string[]): Source[] {
  const paths = named.length > 0 ? named.map((path) => resolve(path)) : ownPlaces().filter(existsSync);
  return [...new Set(paths.flatMap(filesAt))].map((path) => {
    const { stored, text } = readUserFile(path);
    if (!stored) throw new Refusal(`${shown(path)}: no such file`, 'check the path');
    if (text.includes('\0')) throw new Refusal(`${shown(path)}: not a text file`, 'check the path');
    const format = formatOf(path, text);
    const read: (text: Bytes, path: string) => Statement[] = READERS[format];
    return { path, format, text, statements: read(text, path).map(withoutReserved) };
  });
}

function ownPlaces(): string[] {
  const { home } = places();
  const config = baseDirectory(process.env.XDG_CONFIG_HOME, home, '.config') as string;
  return [join(home, '.pam_environment'), join(config, 'environment.d')];
}

/** A link to /dev/null is how a file is switched off there. */
function filesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => name.endsWith('.conf') && !name.startsWith('.'));
  return names
    .sort()
    .map((name) => join(path, name))
    .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
}

function formatOf(path: string, text: Bytes): Source['format'] {
  const name = basename(path);
  if (/pam_env/.test(name)) return 'pam_environment';
  if (name.endsWith('.conf') || basename(dirname(path)) === 'environment.d') return 'environment.d';
  if (name === 'environment') return 'environment';
  return isStartupFileName(name) || SCRIPT_NAME.test(name) || /^#!.*sh\b/.test(text) ? 'profile' : 'dotenv';
}

function withoutReserved(statement: Statement): Statement {
  return 'name' in statement && isReserved(statement.name)
    ? { line: statement.line, skipped: `envshim never sets ${statement.name}` }
    : statement;
}
