import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { test } from 'node:test';
import { isRoot, LAUNCHERS, NODE, needs, program, ROOT } from './machine.ts';
import { end, startedIn } from './processes.ts';
import { until } from './terminal.ts';

const NOBODY = 65534;

/** Runs a scenario in a private HOME, on the launcher that the build chose. */
export function scenario(name, body, { requires = [], launcher = undefined, ordinary = false } = {}) {
  test(name, needs(...requires, ...(launcher === 'native' ? ['the native launcher'] : [])), async (t) => {
    const box = new Sandbox(launcher, ordinary && isRoot);
    t.after(() => box.dispose());
    await body(box, t);
  });
}

export function onBothLaunchers(name, body, options = {}) {
  for (const launcher of process.env.NATIVE_LAUNCHER ? ['native'] : ['native', 'node'])
    scenario(`${name} (${launcher})`, body, { ...options, launcher });
}

/** For what docs/node-launcher.md lists. */
export function onNativeLauncher(name, body, options = {}) {
  scenario(name, body, { ...options, launcher: 'native' });
}

/** A HOME, a copy of the package, and a shim `app` whose target is `cat`, which can show its own /proc files. */
class Sandbox {
  root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'envshim-test-')));
  home = join(this.root, 'home');
  config = join(this.home, '.config/envshim');
  shims = join(this.home, 'shims');
  real = join(this.root, 'real');
  tools = join(this.root, 'tools');
  envshim = join(this.root, 'package/bin/envshim');
  env = {
    HOME: this.home,
    PATH: `${this.shims}:${this.real}:${this.tools}:/usr/bin:/bin`,
    XDG_DATA_DIRS: join(this.root, 'share'),
    // Node would add it unasked, and a test that compares whole environments has to expect it.
    ...(process.env.NODE_V8_COVERAGE && { NODE_V8_COVERAGE: process.env.NODE_V8_COVERAGE }),
  };
  #account = {};
  #cleanups = [];

  constructor(launcher, asNobody = false) {
    fs.chmodSync(this.root, 0o755);
    for (const folder of [this.config, this.shims, this.real, this.tools]) fs.mkdirSync(folder, { recursive: true });
    for (const part of ['bin', 'dist', 'assets', 'package.json'])
      fs.cpSync(join(ROOT, part), join(this.root, 'package', part), { recursive: true });
    if (launcher) fs.copyFileSync(LAUNCHERS[launcher], this.envshim);
    fs.symlinkSync(this.envshim, join(this.tools, 'envshim'));
    fs.symlinkSync(NODE, join(this.tools, 'node'));
    if (NODE !== process.execPath) this.#startLauncherWith(NODE);
    this.shim('app', program('cat'));
    if (asNobody) this.#becomeNobody();
  }

  /** Paths are relative to the home. */
  path(path) {
    return resolve(this.home, path);
  }

  write(path, content, mode = 0o644) {
    fs.mkdirSync(dirname(this.path(path)), { recursive: true });
    fs.writeFileSync(this.path(path), content);
    fs.chmodSync(this.path(path), mode);
    return this.path(path);
  }

  read(path) {
    return fs.readFileSync(this.path(path), 'utf8');
  }

  exists(path) {
    return fs.lstatSync(this.path(path), { throwIfNoEntry: false }) !== undefined;
  }

  link(path, destination) {
    fs.mkdirSync(dirname(this.path(path)), { recursive: true });
    fs.symlinkSync(destination, this.path(path));
    return this.path(path);
  }

  script(body, firstLine = '#!/bin/sh -s') {
    return this.write(join(this.config, 'script'), `${firstLine}\n${body}\n`);
  }

  envFile(text) {
    return this.write(join(this.config, 'env'), text);
  }

  /** A real program, which is a shell script. */
  program(name, body) {
    return this.write(join(this.real, name), `#!/bin/sh\n${body}\n`, 0o755);
  }

  shim(name, target = undefined) {
    if (target) this.link(join(this.real, name), target);
    return this.link(join(this.shims, name), this.envshim);
  }

  /** How often the script has run `echo >> ~/runs`. */
  get runs() {
    return this.exists('runs') ? this.read('runs').length : 0;
  }

  run([command, ...args], { env = {}, ...options } = {}) {
    // A file, because a daemon that the script starts would keep a pipe open.
    const errors = join(this.root, 'stderr');
    fs.rmSync(errors, { force: true });
    const stdio = ['pipe', 'pipe', fs.openSync(errors, 'w')];
    const result = spawnSync(command, args, {
      ...this.#options(env),
      stdio,
      timeout: 120_000,
      maxBuffer: 2 ** 26,
      ...options,
    });
    fs.closeSync(stdio[2]);
    assert.ifError(result.error);
    return new Result(result, fs.readFileSync(errors, 'utf8'));
  }

  /** Starts `app` through its shim. */
  launch(env = {}) {
    return this.run(['app', '/proc/self/environ'], { env });
  }

  /** In `code`, `$SHOW` starts `app` as `launch` does. */
  bash(code, env = {}) {
    return this.run([program('bash'), '--norc', '-c', `SHOW='app /proc/self/environ'; ${code}`], { env });
  }

  /** The last argument may be variables to set. */
  cli(...args) {
    const env = typeof args.at(-1) === 'object' ? args.pop() : {};
    return this.run([this.envshim, ...args], { env });
  }

  /** Starts a process that is ended with the test. */
  start([command, ...args], { env = {}, ...options } = {}) {
    const child = spawn(command, args, { ...this.#options(env), ...options });
    this.atEnd(() => child.kill('SIGKILL'));
    return child;
  }

  atEnd(cleanup) {
    this.#cleanups.push(cleanup);
  }

  async dispose() {
    for (const cleanup of this.#cleanups.toReversed()) cleanup();
    await until(() => this.#endProcesses() === 0 && this.#remove());
  }

  #endProcesses() {
    const pids = startedIn(this.root);
    for (const pid of pids) end(pid);
    return pids.length;
  }

  /** Can fail, since a process that is just starting shows no environment yet, and may go on to write. */
  #remove() {
    spawnSync('chmod', ['-R', 'u+rwX', this.root]);
    try {
      fs.rmSync(this.root, { recursive: true, force: true });
      return true;
    } catch (error) {
      if (error.code === 'ENOTEMPTY') return false;
      throw error;
    }
  }

  #options(env) {
    if (this.#account.uid) spawnSync('chown', ['-hR', `${NOBODY}:${NOBODY}`, this.home]);
    return { cwd: this.home, env: { ...this.env, ...env }, ...this.#account };
  }

  /** Root ignores file modes. Its Node may be in a home that others cannot enter. */
  #becomeNobody() {
    this.#account = { uid: NOBODY, gid: NOBODY };
    if (spawnSync(NODE, ['--version'], this.#account).status === 0) return;
    fs.rmSync(join(this.tools, 'node'));
    fs.copyFileSync(NODE, join(this.tools, 'node'));
    this.#startLauncherWith(join(this.tools, 'node'));
  }

  /** The native launcher stays as it is. */
  #startLauncherWith(node) {
    const launcher = fs.readFileSync(this.envshim, 'latin1');
    fs.writeFileSync(this.envshim, launcher.replace(/^#!.*/, `#!${node}`), 'latin1');
  }
}

class Result {
  constructor({ status, signal, pid, stdout }, err) {
    Object.assign(this, { status, signal, pid, bytes: stdout.toString('latin1'), out: stdout.toString(), err });
  }

  get json() {
    return JSON.parse(this.out);
  }

  /** The target's environment, if it printed that. */
  get variables() {
    return Object.fromEntries(
      this.out
        .split('\0')
        .filter(Boolean)
        .map((entry) => entry.split(/=(.*)/s, 2)),
    );
  }

  exits(status) {
    assert.equal(
      this.status,
      status,
      `status ${this.status}, signal ${this.signal}\n${this.out.slice(0, 2000)}${this.err}`,
    );
    assert.doesNotMatch(this.err, /^\s+at .*:\d+:\d+/m);
    return this;
  }

  /** The target started with these values, where undefined means unset. */
  has(expected) {
    const { variables } = this.exits(0);
    assert.notEqual(this.out, '', 'the target printed no environment');
    assert.deepEqual(Object.fromEntries(Object.keys(expected).map((name) => [name, variables[name]])), expected);
    return this;
  }

  quiet() {
    assert.equal(this.err, '');
    return this;
  }

  /** envshim wrote exactly one line to stderr. */
  warns(pattern) {
    const lines = this.err.split('\n').filter((line) => line.startsWith('envshim: '));
    assert.equal(lines.length, 1, this.err);
    assert.match(lines[0], pattern);
    return this;
  }

  says(...patterns) {
    for (const pattern of patterns) assert.match(this.out, pattern);
    return this;
  }
}
