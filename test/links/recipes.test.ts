import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { ROOT } from '../support/machine.ts';
import { PRIVATE_MOUNTS } from '../support/namespace.ts';
import { manifest } from '../support/samples.ts';
import { onNativeLauncher, scenario } from '../support/sandbox.ts';
import { startSshd } from '../support/sshd.ts';

const GIT = 'git -c user.name=tester -c user.email=tester@example.org -c init.defaultBranch=main';

/** The first block under a heading of the manual. */
function recipe(heading) {
  const section = readFileSync(`${ROOT}/docs/dotfiles-recipes.md`, 'utf8').split(`## ${heading}\n`)[1];
  return /```\w+\n(.*?)```/s.exec(section)[1];
}

function sync(box, env = {}) {
  return box.cli('sync', '--manifest', box.path('dotfiles/manifest.yaml'), env);
}

function repository(box) {
  return readdirSync(box.path('dotfiles')).sort().join(' ');
}

/** Serves ~/served. It is another process, because this one waits while `sync` runs. */
async function startWebServer(box) {
  const server = `require('node:http').createServer((request, response) =>
    require('node:fs').readFile('served', (error, body) => response.writeHead(error ? 404 : 200).end(body ?? 'gone'))
  ).listen(0, '127.0.0.1', function () { console.log(String(this.address().port)); })`;
  const [port] = await once(box.start(['node', '-e', server]).stdout, 'data');
  return `http://127.0.0.1:${Number(port)}`;
}

scenario(
  'recipe: packages, of which only the missing ones are installed',
  (box) => {
    manifest(box, recipe('Packages'));
    box.write('dotfiles/packages.txt', 'present\nabsent\n');
    const installed = (name) => `Package: ${name}\nStatus: install ok installed\nArchitecture: all\nVersion: 1\n\n`;
    box.write('dpkg/status', installed('present'));
    box.program('sudo', 'exec "$@"');
    box.program('apt-get', 'echo "$*" >> ~/calls');
    const env = { DPKG_ADMINDIR: box.path('dpkg') };
    sync(box, env).exits(0);
    box.write('dpkg/status', installed('present') + installed('absent'));
    sync(box, env).exits(0);
    assert.equal(box.read('calls'), 'install -y absent\n');
  },
  { requires: ['dpkg-query'] },
);

scenario(
  'recipe: a download, which a failed or altered one does not replace',
  async (box) => {
    manifest(box, recipe('Downloads').replace('https://example.org', await startWebServer(box)));
    const pin = (text) =>
      box.bash(`cd $(mktemp -dp ~); printf ${text} > plug.vim; sha256sum plug.vim > ~/dotfiles/plug.vim.sha256`);
    pin('first');
    box.write('served', 'first');
    sync(box).exits(0);
    box.bash('rm served');
    sync(box).exits(0);

    pin('second');
    sync(box).exits(1);
    box.write('served', 'altered');
    sync(box).exits(1);
    assert.equal(box.read('.vim/autoload/plug.vim'), 'first');
    assert.equal(repository(box), 'manifest.yaml plug.vim plug.vim.sha256');
    box.write('served', 'second');
    sync(box).exits(0);
    assert.equal(box.read('.vim/autoload/plug.vim'), 'second');
  },
  { requires: ['curl'] },
);

scenario(
  'recipe: git brings a new entry, and the same run links it',
  (box) => {
    box.write('origin/manifest.yaml', `version: 1\n${recipe('Git')}`);
    const commit = `git -C origin add . && ${GIT} -C origin commit -m change`;
    box.bash(`${GIT} init origin && ${commit} && git clone origin dotfiles`).exits(0);
    box.write('origin/vimrc', 'set number');
    box.bash(`echo 'links: [{source: vimrc, to: [~/.vimrc]}]' >> origin/manifest.yaml && ${commit}`).exits(0);
    sync(box).exits(0);
    assert.equal(box.read('.vimrc'), 'set number');
  },
  { requires: ['git'] },
);

onNativeLauncher(
  'recipe: another host gets what is committed',
  async (box) => {
    box.script(`# envshim: exports\nexport PATH=${box.tools}:$PATH`);
    box.write('../laptop/dotfiles/manifest.yaml', 'version: 1\nlinks: [{source: vimrc, to: [~/.vimrc]}]');
    box.write('../laptop/dotfiles/vimrc', 'set number');
    const laptop = { HOME: box.path('../laptop') };
    box
      .bash(`cd ~/dotfiles && ${GIT} init && git add . && ${GIT} commit -m first && echo secret > netrc`, laptop)
      .exits(0);
    const flags = await startSshd(box);
    box.bash(recipe('Other hosts').replace('ssh server', `ssh ${flags.join(' ')} box`), laptop).exits(0);
    assert.equal(box.read('.vimrc'), 'set number');
    assert.equal(repository(box), 'manifest.yaml vimrc');
  },
  { requires: [...PRIVATE_MOUNTS, 'sshd', 'ssh', 'git'] },
);
