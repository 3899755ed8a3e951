import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const REPOSITORY = ['--manifest', 'dotfiles'];
const init = (box, ...args) => box.cli('init', ...REPOSITORY, ...args);
const leftOut = (box) =>
  init(box, '--json')
    .exits(0)
    .json.leftOut.map(({ what }) => what);
const OURS = /^(dotfiles|judged|\.local\/s(tate|hare)\/envshim|\.config\/envshim|\.cache)$/;

/** A name alone stands for a file that holds its name. */
function fill(box, names, texts = {}) {
  for (const name of names) box.write(`dotfiles/${name}`, name);
  for (const [name, text] of Object.entries(texts)) box.write(`dotfiles/${name}`, text);
}

/** Which file of the repository each path leads to. */
function given(box, home = box.home, below = '', found = {}) {
  for (const name of readdirSync(join(home, below)).map((each) => join(below, each))) {
    if (OURS.test(name) || !existsSync(join(home, name))) continue;
    const source = relative(box.path('dotfiles'), realpathSync(join(home, name)));
    if (statSync(join(home, name)).isDirectory()) given(box, home, name, found);
    else if (!source.startsWith('../')) found[name] = source;
  }
  return found;
}

function synced(box) {
  box.cli('sync', ...REPOSITORY).exits(0);
  box.cli('status', ...REPOSITORY).exits(0);
  return given(box);
}

function stow(box, home, command) {
  mkdirSync(join(home, '.config'), { recursive: true });
  box.run(['sh', '-c', `cd dotfiles && ${command}`], { env: { HOME: home } }).exits(0);
}

const STOWED = {
  'packages beside other folders': {
    names: [
      'zsh/.zshrc',
      'zsh/README.md',
      'zsh/.zshrc~',
      'vim/.vim/.gitignore',
      'vim/.vim/a',
      'scripts/bin/tool',
      'docs/a.md',
      'etc/hosts',
      '.editorconfig',
    ],
    command: 'stow -t ~ scripts vim zsh',
    listed: ['docs', 'etc'],
  },
  'odd names': {
    names: ['-x/.a', '$HOME/.b', 'a: b/.c', '~/.d', '#/.e', 'true/.f', 'st*r/.g', 'star/.h', 'star/[a] *.x', 'docs/a'],
    texts: { '.stowrc': "--ignore='\\.[x]'" },
    command: `stow -t ~ '$HOME' 'a: b' '~' '#' true 'st*r' star`,
    // Stow cannot be given this name.
    more: { '.a': '-x/.a' },
    listed: ['docs'],
  },
  'a .stowrc with Windows line ends': {
    names: ['a/dot-a', 'a/x.bak', 'a/notes', 'a/bin/footnotes', 'b/dot-b', 'b/one.scm', 'b/three.scm'],
    texts: {
      '.stowrc': '--target=$HOME --dotfiles\r\n--ignore=\\.bak\r\n--ignore=^notes\r\n--ignore=(one|two).scm\r\n',
    },
    command: 'stow a b',
  },
  'one package for the home': {
    names: ['.zshrc', '.config/nvim/init', 'README.md', 'install.sh', 'notes/a', '.gitignore', 'a/.x', 'b/.y', 'c/.z'],
    texts: { '.stow-local-ignore': '^/README.*\n^/notes\nmanifest.yaml\n' },
    command: 'stow -t ~ .',
  },
  'one package for ~/.config': {
    names: ['nvim/init', 'nvim/.stylua.toml', 'tmux/tmux.conf', 'starship.toml', 'scripts/a', 'README.md'],
    texts: { '.stowrc': '--target=~/.config\n--ignore=.stowrc\n--ignore=scripts\n' },
    command: 'stow .',
  },
  'packages for ~/.config': {
    names: ['nvim/nvim/init', 'tmux/tmux/tmux.conf'],
    texts: { '.stowrc': '-t ~/.config\n' },
    command: 'stow nvim tmux',
  },
  'packages that --dir points to': {
    names: ['all/a/.a', 'all/b/.b', 'docs/a'],
    texts: { '.stowrc': '--dir=all\n--target=~\n' },
    command: 'stow a b',
    listed: ['docs'],
  },
  'packages in a sub-folder': { names: ['stow/a/.bashrc', 'stow/b/.config/b'], command: 'stow -d stow -t ~ a b' },
  'the commands of an install script': {
    names: ['zsh/.zshrc', 'zsh/setup', 'config/foot/foot.ini', 'system/etc/hosts'],
    texts: {
      'install.sh': 'stow -t "$HOME" --ignore=setup zsh\nstow --target=$HOME/.config config\nsudo stow -t / system\n',
    },
    command: 'stow -t ~ --ignore=setup zsh && stow -t ~/.config config',
    listed: ['system'],
  },
  'files that git ignores': {
    names: ['a/.a', 'a/.a.local', 'b/.b/cache/x', 'b/README', 'private/.netrc'],
    texts: { '.gitignore': '*.local\ncache/\n/private\n' },
    command: 'stow -t ~ a b private',
  },
};

for (const [name, { names, texts, command, listed = [], more = {} }] of Object.entries(STOWED)) {
  scenario(
    `init and sync give what stow gives: ${name}`,
    (box) => {
      fill(box, names, texts);
      stow(box, box.path('judged'), command.replaceAll(/(^|&& )stow /g, '$1stow --no-folding '));
      assert.deepEqual(leftOut(box), listed);
      assert.deepEqual(synced(box), { ...given(box, box.path('judged')), ...more });
    },
    { requires: ['stow'] },
  );
  scenario(
    `init and sync change nothing where stow has run: ${name}`,
    (box) => {
      fill(box, names, texts);
      stow(box, box.home, command);
      const outside = () => Object.entries(snapshot(box.home)).filter(([path]) => !/^(dotfiles|\.local)/.test(path));
      const before = outside();
      init(box).exits(0);
      synced(box);
      assert.deepEqual(outside(), before);
    },
    { requires: ['stow'] },
  );
}

scenario('init writes one entry for packages that are alike, and a later one is linked too', (box) => {
  fill(box, ['a/.a', 'b/.b']);
  assert.match(init(box, '--json').exits(0).json.text, /links:\n {2}- \{ source: "\*", to: "~", each: true \}\n$/);
  fill(box, ['c/.c']);
  assert.deepEqual(Object.keys(synced(box)), ['.a', '.b', '.c']);
});

scenario('of two packages for one place, the second waits for a tag', (box) => {
  fill(box, ['home/.zshrc', 'linux/.zshrc']);
  assert.deepEqual(leftOut(box), ['linux']);
  assert.deepEqual(synced(box), { '.zshrc': 'home/.zshrc' });
  box.env.ENVSHIM_TAGS = 'with-linux';
  assert.deepEqual(synced(box), { '.zshrc': 'linux/.zshrc' });
});

scenario("init carries over dotbot's links, and runs none of its commands", (box) => {
  const many = ['a', 'b', 'c', 'd', 'e', 'f/g'];
  const names = ['vimrc', 'old', 'new', 'mac', 'linux', 'rc/one', 'rc/two', 'rc/.hidden', 'rc/$x: y', 'config/app/rc'];
  fill(box, [...names, ...[...many, '.hidden', 'skip'].map((name) => `tree/${name}`)], {
    'install.conf.yaml': `
- defaults: {link: {relink: yes}}
- clean: ['~']
- link:
    ~/.vimrc:
    $HOME/.twice: old
    ~/: {glob: true, path: rc/*, prefix: ., exclude: [rc/tw?]}
    $XDG_CONFIG_HOME/: {glob: true, path: config/*}
    ~/tree: {glob: true, path: tree/**, exclude: [tree/skip]}
    ~/.system: {path: mac, if: '[ \`uname\` = Darwin ]'}
    ~/.shell: {path: new, if: '[ $(uname) = Darwin ] || command -v sh >/dev/null'}
    ~/.asked: {path: new, if: touch ~/ran}
    ~/.quiet: {ignore-missing: true}
    ~/.gone:
    /etc/vimrc: vimrc
- link:
    ~/.twice: new
    ~/tree/a: new
    ~/.system: {path: linux, if: '[[ "$(uname -s)" != "Darwin" ]]'}
- shell: [[touch ~/ran, Running], {command: "true\\ntouch ~/ran"}]
- brew: [jq]
`,
  });
  const listed = ['~/.shell', '~/.asked', '~/.gone', '/etc/vimrc', '2 commands of shell and create', 'clean', 'brew'];
  assert.deepEqual(leftOut(box), listed);
  assert.deepEqual(synced(box), {
    '.vimrc': 'vimrc',
    '.twice': 'new',
    '.one': 'rc/one',
    '.$x: y': 'rc/$x: y',
    '.config/app/rc': 'config/app/rc',
    '.system': 'linux',
    '.shell': 'new',
    ...Object.fromEntries(many.map((name) => [`tree/${name}`, `tree/${name}`])),
    'tree/a': 'new',
  });
  assert.equal(box.exists('ran'), false);
  const text = box.read('dotfiles/manifest.yaml');
  assert.match(text, /source: config\/\*,/);
  assert.match(text, /source: tree, to: ~\/tree, each: true/);
  box.write(
    'dotfiles/manifest.yaml',
    text.replace(/^# hooks:.*?\n\n/ms, (hook) => hook.replace(/^# /gm, '')),
  );
  synced(box);
  assert.equal(box.exists('ran'), true);
});

scenario("init reads dotbot's file as JSON, and in UTF-16", (box) => {
  const text = `\ufeff${JSON.stringify([{ link: { '~/.é': null } }], undefined, '\t')}`;
  fill(box, ['é'], { 'install.conf.json': Buffer.from(text, 'utf16le') });
  init(box).exits(0);
  assert.deepEqual(synced(box), { '.é': 'é' });
});

for (const dot of ['.', 'dot-', ''])
  scenario(`init takes a mirror of the home whose names start with "${dot}"`, (box) => {
    const about = ['.github/ci.yml', 'LICENSE', 'README.md', 'install.sh'];
    fill(box, [`${dot}bashrc`, `${dot}config/app/README.md`, ...about]);
    assert.deepEqual(leftOut(box), ['.github', ...about.slice(1)]);
    assert.deepEqual(synced(box), { '.bashrc': `${dot}bashrc`, '.config/app/README.md': `${dot}config/app/README.md` });
  });

scenario('init has a dry run, never overwrites, and is undone', (box) => {
  fill(box, ['.bashrc']);
  const { text, written } = init(box, '--dry-run', '--json').exits(0).json;
  assert.deepEqual([written, box.exists('dotfiles/manifest.yaml')], [false, false]);
  init(box).exits(0);
  fill(box, ['README']);
  init(box)
    .exits(0)
    .says(/is there already/);
  assert.equal(box.read('dotfiles/manifest.yaml'), text);
  box.cli('undo', '--yes').exits(0);
  assert.equal(box.exists('dotfiles/manifest.yaml'), false);
});

for (const [message, texts] of [
  [/no stow packages/, { 'src/main.c': '', '.editorconfig': '', '.gitignore': '' }],
  [/install.conf.yaml:2: not valid YAML/, { 'install.conf.yaml': '- link:\n\ta: b\n' }],
  [/install.conf.yaml:2: expected a task/, { 'install.conf.yaml': '- clean: []\n- link: [a]\n' }],
  [/nothing in it can be linked; \/etc\/a/, { 'install.conf.yaml': '- link: {/etc/a: a}\n' }],
  [/--ignore=\*\.bak/, { '.stowrc': '--ignore=*.bak\n', 'a/.a': '' }],
])
  scenario(`init refuses with ${message.source}, and changes nothing`, (box) => {
    fill(box, [], texts);
    const before = snapshot(box.path('dotfiles'));
    assert.match(init(box).exits(1).err, message);
    assert.deepEqual(snapshot(box.path('dotfiles')), before);
  });

scenario('a name that a manifest cannot spell is listed, and the rest is linked', (box) => {
  fill(box, ['a\\$b/.vimrc', 'c\\\\$d/.inputrc', 'e$f/.zshrc', 'docs/a.md']);
  assert.deepEqual(leftOut(box), ['docs', 'a\\$b']);
  assert.deepEqual(synced(box), { '.inputrc': 'c\\\\$d/.inputrc', '.zshrc': 'e$f/.zshrc' });
});
