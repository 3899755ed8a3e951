import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Entry, type File, isFile } from './tree.ts';

export interface Release {
  version: string;
  architecture: string;
  epoch: number;
}

const MAINTAINER = 'the envshim authors <authors@envshim.invalid>';

/** What dpkg itself reads. */
export function controlFiles(installed: readonly Entry[], release: Release): File[] {
  const files = installed.filter(isFile);
  const conffiles = files.filter(({ path }) => path.startsWith('/etc/'));
  const others = files.filter((file) => !conffiles.includes(file));
  const size = files.reduce((sum, { content }) => sum + Math.ceil(Buffer.byteLength(content) / 1024), 0);
  return [
    { path: '/DEBIAN/control', content: filledIn('control.in', release).replace('@SIZE@', String(size)) },
    { path: '/DEBIAN/conffiles', content: conffiles.map(({ path }) => `${path}\n`).join('') },
    { path: '/DEBIAN/md5sums', content: others.map(checksumLine).join('') },
    { path: '/DEBIAN/prerm', content: ownFile('prerm'), isProgram: true },
  ];
}

export function filledIn(template: string, { version, architecture, epoch }: Release): string {
  return ownFile(template)
    .replace('@VERSION@', version)
    .replace('@ARCHITECTURE@', architecture)
    .replace('@MAINTAINER@', MAINTAINER)
    .replace('@DATE@', new Date(epoch * 1000).toUTCString().replace('GMT', '+0000'));
}

/** One of the files in this folder. */
export function ownFile(name: string): string {
  return readFileSync(join(import.meta.dirname, name), 'utf8');
}

function checksumLine({ path, content }: File): string {
  return `${createHash('md5').update(content).digest('hex')}  ${path.slice(1)}\n`;
}
