// The launcher beside this file runs it for every command but `run`.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

// To compile the bundle takes longer than most commands, so the build leaves V8's result for its own Node.
const dist = join(__dirname, '../dist');
const filename = join(dist, 'cli.js');
const compiled = join(dist, `cli-${process.version}-${process.arch}.cache`);
const cachedData = existsSync(compiled) ? readFileSync(compiled) : undefined;
new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext()(require, dist);
