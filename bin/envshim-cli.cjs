// The launcher beside this file runs it for every command but `run`.

// This comes first, and in old syntax, because a distribution's Node may not even load the rest.
const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 18 || (major === 18 && minor < 19)) {
  console.error(
    `envshim: this command needs Node 18.19 or later on PATH, and ${process.execPath} is ${process.version}: install a newer "nodejs" package, or Node from nodejs.org (shims, "run" and "hook" need none)`,
  );
  process.exit(1);
}

const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

// To compile the bundle takes longer than most commands, so the build leaves V8's result for its own Node.
const dist = join(__dirname, '../dist');
const filename = join(dist, 'cli.js');
const compiled = join(dist, `cli-${process.version}-${process.arch}.cache`);
const cachedData = existsSync(compiled) ? readFileSync(compiled) : undefined;
new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext()(require, dist);
