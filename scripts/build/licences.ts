import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CFLAGS, cc } from './compiler.ts';
import { ENGINE_SOURCE, ROOT } from './places.ts';

export type CLibrary = 'musl' | 'glibc';

/** Copies are kept beside this file, because each distribution puts the originals somewhere else, or nowhere. */
const C_LIBRARY_TEXTS: Record<CLibrary, readonly string[]> = {
  musl: ['musl.txt'],
  glibc: ['relinking.txt', 'LGPL-2.1.txt', 'glibc.txt'],
};

/**
 * The notices of everything in a package that others wrote. `bundled` lists the files that went into the bundles.
 * A package with the Node launcher has no `cLibrary`, and no engine either.
 */
export function licenceNotices(bundled: readonly string[], cLibrary: CLibrary | undefined): string {
  const linked = cLibrary ? linkedNotices(cLibrary) : [];
  return [...linked, ...packageFolders(bundled).map(packageNotice)].join('\n');
}

/** The library that the chosen compiler links with. musl defines no macro to be known by. */
export async function linkedCLibrary(): Promise<CLibrary> {
  const macros = await cc('name its C library', [...CFLAGS, '-dM', '-E', '-include', 'stdlib.h', '-xc', '/dev/null']);
  return /^#define __GLIBC__ /m.test(macros) ? 'glibc' : 'musl';
}

function linkedNotices(cLibrary: CLibrary): string[] {
  return [
    notice('quickjs-ng', [...licenceTexts(ENGINE_SOURCE), unicodeLicence()]),
    notice(cLibrary, C_LIBRARY_TEXTS[cLibrary].map(keptText)),
    notice('libgcc', [keptText('GCC-exception-3.1.txt')]),
  ];
}

/** The engine's tables are made from Unicode's data, whose terms stand only in a comment above them. */
function unicodeLicence(): string {
  const tables = join(ENGINE_SOURCE, 'libunicode-table.h');
  const text = /UNICODE LICENSE.*?(?=\*\/)/s.exec(readFileSync(tables, 'utf8'))?.[0];
  if (!text) throw new Error(`${tables} no longer holds Unicode's licence; find where it went`);
  return text;
}

function packageFolders(bundled: readonly string[]): string[] {
  const folders = bundled.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(folders)].sort();
}

function packageNotice(folder: string): string {
  return notice(folder.replace(/.*node_modules\//, ''), licenceTexts(resolve(ROOT, folder)));
}

function licenceTexts(folder: string): string[] {
  const texts = readdirSync(folder)
    .filter((name) => /^(licen[cs]e|copying)/i.test(name))
    .sort()
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .filter((text) => text.trim());
  if (texts.length === 0)
    throw new Error(`${folder} has no licence text, so it cannot be shipped; use another package`);
  return texts;
}

function keptText(name: string): string {
  return readFileSync(join(import.meta.dirname, 'licences', name), 'utf8');
}

function notice(title: string, texts: readonly string[]): string {
  return `== ${title} ==\n\n${texts.map((text) => text.trimEnd()).join('\n\n')}\n`;
}
