// A tarball holds a binary, so while npm packs one, package.json names the processor that it runs on.
// npm then refuses to install it on any other.
import { readFileSync, writeFileSync } from 'node:fs';

const path = new URL('../package.json', import.meta.url);
const metadata = JSON.parse(readFileSync(path, 'utf8'));
metadata.cpu = process.argv[2] === 'pin' ? [process.arch] : undefined;
writeFileSync(path, `${JSON.stringify(metadata, undefined, 2)}\n`);
