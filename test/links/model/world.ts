import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { snapshot } from '../../support/samples.ts';
import { envshim, killedAfter, setUpShell } from './command.ts';
import { GROUPS, REPOSITORIES, SOURCE_FILES } from './stories.ts';

/** A home with two repositories. Each public method is an event of a story, and checks what must hold after it. */
export class World {
  #home;
  #atFirst;
  /** The runs in effect and the user's edits, oldest first. */
  #trail = [];
  /** Each text that the user wrote, and has neither removed nor agreed to replace. */
  #precious = new Set();
  #edits = 0;
  /** False once something has happened that the trail cannot lead back through. */
  #isRetraceable = true;

  constructor(home, files) {
    this.#home = home;
    fs.rmSync(home, { recursive: true, force: true });
    fs.mkdirSync(join(home, '.local/state'), { recursive: true });
    for (const repository of REPOSITORIES) {
      for (const name of SOURCE_FILES) this.#create(`${repository}/${name}`, name.endsWith('b') ? 0o755 : 0o644);
      fs.writeFileSync(this.#manifest(repository), 'version: 1\n');
    }
    for (const { place, kind } of files) {
      if (files.some((other) => other.kind !== 'folder' && place.startsWith(`${other.place}/`))) continue;
      fs.mkdirSync(dirname(join(home, place)), { recursive: true });
      if (kind === 'link') fs.symlinkSync('nowhere', join(home, place));
      else if (kind === 'file') this.#create(place, 0o640);
      else fs.mkdirSync(join(home, place), { recursive: true, mode: 0o750 });
    }
    this.#atFirst = snapshot(home);
  }

  /** Whatever happens, all that the user wrote is still in the home, a repository or a backup. The history does not count. */
  async play(event) {
    await this[event.kind](event);
    // A later run deletes the draft that a killed one left.
    const files = Object.entries(snapshot(this.#home)).filter(([name]) => !/^\.local|envshim-new$/.test(name));
    const present = JSON.stringify(files);
    for (const text of this.#precious) assert.ok(present.includes(text), `${text} is lost by ${event.kind}`);
  }

  async sync({ repository, links, policy, flags, killed }) {
    const manifest = this.#manifest(repository);
    if (links) this.#edit('manifest', manifest, manifestOf(links));
    const words = ['sync', '--manifest', manifest, '--on-conflict', policy, ...flags];
    const repositories = this.#repositories();
    const hadHook = this.#hasHook();
    const { status, changes } = await this.#run(words, killed);
    assert.deepEqual(this.#repositories(), repositories);
    if (status === 0 && hadHook && !this.#hasHook()) assert.match(JSON.stringify(changes), /hook is gone/);
    if (status !== 0 || changes.some(({ action }) => action === 'skip')) return;

    const again = await envshim(...words);
    assert.equal(again.id, null, `a second run: ${JSON.stringify(again)}`);
    if (flags.includes('--clean')) {
      const links = this.#places().filter((path) => fs.lstatSync(path).isSymbolicLink());
      for (const link of links) assert.ok(!fs.readlinkSync(link).startsWith(dirname(manifest)), `${link} is left`);
      return;
    }
    if (flags.includes('one')) return;
    // The other repository may well have an edited or outdated copy.
    const { links: findings } = await envshim('status', '--manifest', manifest);
    const faults = findings.filter(({ inManifest, state }) => inManifest && state !== 'ok');
    assert.equal(faults.length, 0, `status: ${JSON.stringify(faults)}`);
  }

  async adopt({ repository, nth, yes, killed }) {
    const places = this.#places().filter((path) => !fs.lstatSync(path).isSymbolicLink());
    if (places.length === 0) return;
    const words = ['adopt', places[nth % places.length], '--manifest', this.#manifest(repository)];
    const { changes = [] } = yes ? await envshim(...words, '--yes', '--dry-run') : {};
    for (const { action, path } of changes)
      if (action === 'write' && fs.existsSync(path)) this.#giveUp(fs.readFileSync(path, 'utf8'));
    await this.#run(yes ? [...words, '--yes'] : words, killed);
  }

  /** Chance alone seldom has a file in an entry's way, a sync and an adoption meet at one place. */
  async adoptWhatIsInTheWay({ repository, source, place, as, policy, killed }) {
    this.writeAnew({ place });
    await this.play({ kind: 'sync', repository, links: [{ source, to: `~/${place}`, as }], policy, flags: [], killed });
    await this.#run(['adopt', join(this.#home, place), '--manifest', this.#manifest(repository)], null);
  }

  editCopy({ nth }) {
    const copies = this.#places().filter((path) => fs.lstatSync(path).isFile());
    if (copies.length > 0) this.#append(copies[nth % copies.length]);
  }

  editSource({ repository, source }) {
    this.#append(join(this.#home, repository, source));
  }

  /** As git does, which parts a hard link from its source. An edit made through both names could not be unwound. */
  replaceSource({ repository, source }) {
    if (this.#trail.some(({ edited }) => edited === 'file')) return;
    const path = join(this.#home, repository, source);
    const { mode } = fs.statSync(path);
    this.#setAside(path);
    fs.writeFileSync(path, this.#newText(), { mode });
  }

  delete({ nth }) {
    const places = this.#places().filter((path) => !fs.lstatSync(path).isDirectory());
    if (places.length === 0) return;
    this.#setAside(places[nth % places.length]);
  }

  /** Puts a file that owes nothing to the source at a free place or over a link, as a distribution does. */
  writeAnew({ place }) {
    const path = join(this.#home, place);
    if (!fs.existsSync(`${dirname(path)}/`) || fs.realpathSync(dirname(path)) !== dirname(path)) return;
    if (fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() === false) return;
    this.#isRetraceable = false;
    fs.rmSync(path, { force: true });
    fs.writeFileSync(path, this.#newText());
  }

  async setup() {
    if (fs.statSync(join(this.#home, '.bashrc'), { throwIfNoEntry: false })?.isDirectory()) return;
    this.#isRetraceable = false;
    await setUpShell();
  }

  /** One of the latest runs, whatever has been edited since. */
  async restoreRegardless({ nth, policy, killed }) {
    const run = (await this.#runsInEffect()).at(-1 - nth);
    if (run) await this.#runOffTheTrail(['restore', String(run.id), '--on-conflict', policy], killed);
  }

  /** Any run since the last edit of a file that it may have made, because what was edited is rightly not undone. */
  async restore({ nth }) {
    if (!this.#isRetraceable) return this.restoreRegardless({ nth: 0, policy: 'abort', killed: null });
    const isUntouched = ({ command }, index) =>
      command && !this.#trail.slice(index).some(({ edited }) => edited === 'file' || (edited && command === 'adopt'));
    const runs = this.#trail.filter(isUntouched);
    const run = runs[nth % runs.length];
    if (!run) return;
    const before = snapshot(this.#home);
    const repositories = this.#repositories();
    const { refusal } = await this.#undo(run);
    if (run.command === 'sync') assert.deepEqual(this.#repositories(), repositories);
    if (!refusal) return;
    assert.match(refusal, /^run \d+ .* builds on/);
    assert.deepEqual(snapshot(this.#home), before);
  }

  async unwind() {
    if (!this.#isRetraceable) {
      for (const _ of await this.#runsInEffect())
        await this.play({ kind: 'restoreRegardless', nth: 0, policy: 'backup', killed: null });
      return;
    }
    while (this.#trail.length > 0) {
      const event = this.#trail.at(-1);
      if (event.edited) this.#trail.pop().revert();
      else assert.equal((await this.#undo(event)).refusal, undefined);
    }
    assert.deepEqual(snapshot(this.#home), this.#atFirst);
  }

  /** A dry run foretells the run, and neither it nor a refusal changes anything. */
  async #run(words, killed) {
    if (killed !== null) return this.#runOffTheTrail(words, killed);
    const before = snapshot(this.#home);
    const foretold = await envshim(...words, '--dry-run');
    assert.deepEqual(snapshot(this.#home), before);
    const outcome = await envshim(...words);
    assert.deepEqual(outcome.changes, foretold.changes);
    if (outcome.id) this.#trail.push({ id: outcome.id, command: words[0], before });
    else assert.deepEqual(snapshot(this.#home), before);
    return outcome;
  }

  #runOffTheTrail(words, killed) {
    this.#isRetraceable = false;
    return killed === null ? envshim(...words) : killedAfter(killed, words);
  }

  async #runsInEffect() {
    const { runs } = await envshim('restore', '--list');
    return runs.filter(({ state }) => state === 'done' || state === 'unfinished');
  }

  async #undo(run) {
    const outcome = await envshim('restore', String(run.id));
    if (outcome.refusal) return outcome;
    const skipped = outcome.changes.filter(({ action }) => action === 'skip');
    assert.equal(skipped.length, 0, `restore ${run.id}: ${JSON.stringify(skipped)}`);
    if (run.before && run === this.#trail.at(-1)) assert.deepEqual(snapshot(this.#home), run.before);
    const later = this.#trail.splice(this.#trail.indexOf(run)).slice(1);
    // The later runs can no longer lead back to the home that they found.
    this.#trail.push(...later.map((event) => ({ ...event, before: undefined })));
    return outcome;
  }

  #append(path) {
    if (fs.existsSync(path)) this.#edit('file', path, fs.readFileSync(path, 'utf8') + this.#newText());
  }

  #newText() {
    const text = `\n<edit ${this.#edits++}>\n`;
    this.#precious.add(text.trim());
    return text;
  }

  #giveUp(content) {
    for (const text of content.match(/<.*?>/g) ?? []) this.#precious.delete(text);
  }

  #hasHook() {
    const path = join(this.#home, '.bashrc');
    return fs.existsSync(path) && fs.statSync(path).isFile() && /envshim setup/.test(fs.readFileSync(path, 'utf8'));
  }

  #edit(edited, path, content) {
    const before = fs.readFileSync(path);
    this.#trail.push({ edited, revert: () => fs.writeFileSync(path, before) });
    fs.writeFileSync(path, content);
  }

  #setAside(path) {
    const aside = join(this.#home, '.local/state', `aside-${this.#trail.length}`);
    this.#trail.push({ edited: 'file', revert: () => fs.renameSync(aside, path) });
    if (fs.lstatSync(path).isFile()) this.#giveUp(fs.readFileSync(path, 'utf8'));
    fs.renameSync(path, aside);
  }

  /** Everything outside the repositories but the backups. */
  #places() {
    return Object.keys(snapshot(this.#home))
      .filter((name) => /^([pq]|\.bashrc)[^.]*$/.test(name))
      .map((name) => join(this.#home, name));
  }

  #create(name, mode) {
    fs.mkdirSync(dirname(join(this.#home, name)), { recursive: true });
    fs.writeFileSync(join(this.#home, name), `<${name}>`, { mode });
    this.#precious.add(`<${name}>`);
  }

  #manifest(repository) {
    return join(this.#home, repository, 'manifest.yaml');
  }

  #repositories() {
    return REPOSITORIES.map((repository) => snapshot(join(this.#home, repository)));
  }
}

function manifestOf(entries) {
  const section = (name) => ({ links: entries.flatMap(({ group, ...entry }) => (group === name ? entry : [])) });
  const groups = Object.fromEntries(GROUPS.map((name) => [name, section(name)]));
  return JSON.stringify({ version: 1, ...section(undefined), groups }, undefined, 1);
}
