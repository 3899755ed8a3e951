import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { GENERATOR_NAME } from '../../../src/launch/session/generator-link.ts';
import { SYSTEM_LAUNCHER } from '../../../src/package-files.ts';
import { filledIn, ownFile, type Release } from './control.ts';
import type { Entry, File } from './tree.ts';

/** Laid out like the npm package, so that the command line finds its files in either. */
const LIB = '/usr/lib/envshim';
const DOC = '/usr/share/doc/envshim';

/** Everything that the package installs. */
export function contents(packageRoot: string, arch: string, release: Release): Entry[] {
  const read = (name: string): Buffer => readFileSync(join(packageRoot, name));
  const copy = (name: string, path: string): File => ({ path, content: read(name) });
  const list = (folder: string): string[] =>
    readdirSync(join(packageRoot, folder))
      .sort()
      .map((name) => join(folder, name));

  const compiled = list('dist').filter((name) => name.endsWith(`-${arch}.cache`));
  const commandLine = ['package.json', 'bin/envshim-cli.cjs', 'dist/cli.js', ...compiled, ...list('assets')];
  return [
    { ...copy('bin/envshim', SYSTEM_LAUNCHER), isProgram: true },
    { path: join(LIB, 'bin/envshim'), leadsTo: SYSTEM_LAUNCHER },
    ...commandLine.map((name) => copy(name, join(LIB, name))),
    { path: join('/usr/lib/systemd/user-environment-generators', GENERATOR_NAME), leadsTo: SYSTEM_LAUNCHER },
    { path: '/etc/profile.d/envshim.sh', content: ownFile('profile.sh') },
    copy('dist/share/envshim.bash', '/usr/share/bash-completion/completions/envshim'),
    copy('dist/share/_envshim', '/usr/share/zsh/vendor-completions/_envshim'),
    copy('dist/share/envshim.fish', '/usr/share/fish/vendor_completions.d/envshim.fish'),
    compressed(copy('dist/share/envshim.1', '/usr/share/man/man1/envshim.1')),
    ...['README.md', 'CONTRIBUTING.md', ...list('docs')].map((name) => copy(name, join(DOC, name))),
    {
      path: join(DOC, 'copyright'),
      content: withCommonLicences(`${read('LICENSE')}\n${read('dist/share/LICENSES.txt')}`),
    },
    compressed({ path: join(DOC, 'changelog'), content: filledIn('changelog.in', release) }),
    { path: '/usr/share/lintian/overrides/envshim', content: ownFile('lintian-overrides') },
  ];
}

/** Debian's policy is to point at the copy that every system has. */
function withCommonLicences(notices: string): string {
  return notices.replace(
    /^ *Apache License\s+Version 2\.0,.*?END OF TERMS AND CONDITIONS(\s+APPENDIX:.*?third-party archives\.)?/gms,
    'The Apache License, Version 2.0, is in /usr/share/common-licenses/Apache-2.0.',
  );
}

/** Like `gzip -9n`, zlib stores neither a name nor a time. */
function compressed({ path, content }: File): File {
  return { path: `${path}.gz`, content: gzipSync(content, { level: 9 }) };
}
