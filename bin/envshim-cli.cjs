// The launcher beside this file runs it for every command but `run`.

// This comes first, and in old syntax, because a distribution's Node may not even load the rest.
const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 18 || (major === 18 && minor < 19)) {
  console.error(
    `envshim: this command needs Node 18.19 or later on PATH, and ${process.execPath} is ${process.version}: install a newer "nodejs" package, or Node from nodejs.org (shims, "run" and "hook" need none)`,
  );
  process.exit(1);
}

const fs = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const dist = join(__dirname, '../dist');
const filename = join(dist, 'cli.js');
const engine = `${process.version}-${process.arch}`;
const words = process.argv.slice(2);
const command =
  /^[a-z]+$/.test(words[0] ?? '') && !words.includes('--help') && !words.includes('-h') ? words[0] : 'help';

// To compile the bundle takes longer than most commands. The build leaves V8's result for its own Node.
// With any other, and in a release, each command keeps its own until the account logs out.
const built = [command, 'all'].map((name) => join(dist, `cli-${name}-${engine}.cache`)).find(fs.existsSync);
const kept = built ? undefined : placeToKeep();
const stamp = kept && stampOfBundle();
const cachedData = built ? fs.readFileSync(built) : kept && readKept();
// The bundle is ASCII, which is read fastest as latin1.
const script = new Script(fs.readFileSync(filename, 'latin1'), { filename, cachedData });
if (kept) process.on('exit', (status) => status === 0 && quietly(updateKept));
script.runInThisContext()(require, dist);

/** None in another account's folder, as after `sudo -E`, and none for a coverage run, in which V8 would count nothing. */
function placeToKeep() {
  const { XDG_RUNTIME_DIR: runtime = '', NODE_V8_COVERAGE } = process.env;
  if (!runtime.startsWith('/') || NODE_V8_COVERAGE) return undefined;
  return quietly(() => isPrivate(fs.statSync(runtime))) ? join(runtime, 'envshim-compiled', command) : undefined;
}

/** V8 itself compares only the length of the source. */
function stampOfBundle() {
  const { dev, ino, size, ctimeMs } = fs.statSync(filename);
  return Buffer.from(`envshim compiled 1 ${engine} ${process.execPath} ${dev} ${ino} ${size} ${ctimeMs}\n`);
}

function readKept() {
  return quietly(() => {
    const descriptor = fs.openSync(kept, 'r');
    const content = isPrivate(fs.fstatSync(descriptor)) ? fs.readFileSync(descriptor) : undefined;
    fs.closeSync(descriptor);
    return content?.subarray(0, stamp.length).equals(stamp) ? content.subarray(stamp.length) : undefined;
  });
}

/** By now the script holds the functions that the command has run, and no others. */
function updateKept() {
  if (command === 'remove' && words.includes('--all') && !words.includes('--dry-run'))
    return fs.rmSync(dirname(kept), { recursive: true });
  if (cachedData && !script.cachedDataRejected) return;
  const draft = `${kept}.${process.pid}`;
  fs.mkdirSync(dirname(kept), { recursive: true, mode: 0o700 });
  try {
    fs.writeFileSync(draft, Buffer.concat([stamp, script.createCachedData()]), { mode: 0o600, flag: 'wx' });
    fs.renameSync(draft, kept);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

function isPrivate({ uid, mode }) {
  return uid === process.geteuid() && (mode & 0o077) === 0;
}

/** Whatever goes wrong with what is kept only makes the command slower. */
function quietly(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}
