import assert from 'node:assert/strict';
import {
  appendFileSync,
  chmodSync,
  mkdirSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { program } from '../support/machine.ts';
import { hookLine, Prompt } from '../support/prompt.ts';
import { scenario } from '../support/sandbox.ts';
import { Terminal } from '../support/terminal.ts';

const ONCE = '# envshim: exports once\n';
const CONFIG = '.config/envshim';
const STARTUP_FILES = { bash: '.bashrc', zsh: '.zshrc', fish: '.config/fish/config.fish' };
/** Quotes of each kind, a command, bytes that are no UTF-8, and those that shells use for themselves. */
const AWKWARD = `# '' "\\' $(touch ~/ran) \`touch ~/ran\` !! * \xc3\xa9 \xff\xe0\\ \x01\x7f\x83\xef\x98\x80\t\xc3\n\n\n`;

const ODD_OPTIONS = {
  bash: [
    'set -aeuf -o pipefail; IFS=:x; shopt -s nocasematch nocaseglob failglob extglob',
    'alias test=false mapfile=false shopt=false builtin=false',
  ].join('\n'),
  zsh: [
    'setopt all_export no_unset no_glob ksh_arrays sh_word_split rc_quotes no_bare_glob_qual warn_create_global',
    'IFS=:x; alias -g -- -e=-d',
  ].join('\n'),
  fish: 'set -g IFS :x',
};
const SHOW_OPTIONS = { bash: 'echo "$- $BASHOPTS $IFS"', zsh: 'echo "$(setopt) $IFS"', fish: 'echo "$IFS"' };
const TRACE = { bash: 'set -xv', zsh: 'set -xv', fish: 'set -g fish_trace 1' };

/** A shell on a terminal under strace. Only built-ins are typed, so any process is the hook's. */
class TracedShell extends Terminal {
  #box;
  #steps = 0;
  #logged = 0;

  constructor(box, shell, lines, env = {}) {
    // On a busy machine, fish warns that its history is slow to lock.
    const plainPrompt =
      shell === 'fish'
        ? ['function fish_prompt; end; function fish_title; end; set fish_greeting', "set fish_history ''"]
        : [];
    box.write(STARTUP_FILES[shell], `${[...plainPrompt, ...lines, '[ -e /step-0 ] || true'].join('\n')}\n`);
    // Without these folders, fish starts processes of its own.
    for (const name of ['completions', 'conf.d', 'functions']) box.write(`.config/fish/${name}/none`, '');
    box.write('.local/share/fish/generated_completions/none', '');
    const strace = `${program('strace')} -f -o ~/calls -e trace=%process,%file`;
    super(box, `exec ${strace} ${program(shell)} -i`, { TERM: 'dumb', LANG: 'C.UTF-8', HISTFILE: '/dev/null', ...env });
    this.#box = box;
  }

  /** Types a line. Returns what it printed, and the processes started from the step before until the line had run. */
  async step(line = 'true') {
    const step = ++this.#steps;
    const shown = this.screen.length;
    this.child.stdin.write(`${line}; [ -e /step-${step} ] || echo done-''${step}\n`);
    await this.answer(new RegExp(`done-${step}\\r?\\n`));
    const calls = this.#box.read('calls');
    const from = this.#logged || calls.indexOf('"/step-0"');
    this.#logged = calls.indexOf(`"/step-${step}"`);
    assert.ok(from > 0 && this.#logged > from);
    const started = calls.slice(from, this.#logged).match(/ (v?fork|clone3?)\((?!.*CLONE_THREAD).*/g) ?? [];
    return { started, out: this.screen.slice(shown) };
  }

  async isIdle() {
    return [await this.step(), await this.step()].every(({ started }) => started.length === 0);
  }

  /** Has the next prompt met what has changed, and waits until that is over. */
  async catchUp(line) {
    const steps = [await this.step(line), await this.step(), await this.step()];
    return steps.some(({ started }) => started.length > 0);
  }

  async value(name) {
    return /<<(.*)>>/.exec((await this.step(`echo '<'"<$${name}>"'>'`)).out)?.[1];
  }
}

function rewriteUnseen(path, text) {
  const { atime, mtime } = statSync(path);
  writeFileSync(path, text, 'latin1');
  utimesSync(path, atime, mtime);
}

for (const shell of ['bash', 'zsh', 'fish']) {
  const hook = hookLine(shell);
  const inShell = (name, body) => scenario(`${shell}: ${name}`, body, { requires: [shell, 'strace'] });
  const exporting = (name, value) => (shell === 'fish' ? `set -gx ${name} ${value}` : `export ${name}=${value}`);
  const unsetting = (name) => (shell === 'fish' ? `set -e ${name}` : `unset ${name}`);

  for (const [manner, options, locale] of [
    ['as it comes', '', 'C.UTF-8'],
    ['with odd options', ODD_OPTIONS[shell], 'C'],
  ]) {
    inShell(`${manner}, only a prompt after a change starts a process`, async (box) => {
      const at = (name) => box.path(name);
      const script = (value) =>
        `${ONCE}# envshim: watch=~/file watch=~/folder watch=~/parts/*.sh\necho >> ~/runs; export A=${value}\n${AWKWARD}`;
      for (const name of ['first', 'second', 'file', 'folder/.hidden', 'folder/below/x', 'parts/other'])
        box.write(name, '');
      rewriteUnseen(at('first'), script('a'));
      rewriteUnseen(at('second'), script('b'));
      mkdirSync(at(CONFIG), { recursive: true });
      const link = (name) => {
        rmSync(at(`${CONFIG}/script`), { force: true });
        symlinkSync(at(name), at(`${CONFIG}/script`));
      };
      link('first');
      const prompt = new TracedShell(box, shell, [hook, options], { LANG: locale });
      assert.ok(await prompt.isIdle(), 'the first prompts');
      const before = (await prompt.step(`${SHOW_OPTIONS[shell]} > ~/before`)) && box.read('before');
      await prompt.catchUp();

      const changes = {
        'an edit of the same size and time': () => rewriteUnseen(at('first'), script('A')),
        'one more closing newline': () => appendFileSync(at('first'), '\n'),
        'a repointed link': () => link('second'),
        'a new env': () => box.envFile('B=1'),
        'a new local file': () => box.write(`${CONFIG}.local`, 'C=1'),
        'an env that is gone': () => rmSync(at(`${CONFIG}/env`)),
        'a watched file': () => box.write('file', 'x'),
        'a watched file that is gone': () => rmSync(at('file')),
        'a new file in a watched folder': () => box.write('folder/below/.new', ''),
        'another name in it': () => {
          box.write("folder/it's *", '');
          rmSync(at('folder/.hidden'));
        },
        'an edit in it': () => box.write('folder/below/x', '\n'),
        'a new match': () => box.write('parts/a.sh', ''),
      };
      for (const [name, change] of Object.entries(changes)) {
        const { runs } = box;
        change();
        assert.ok(await prompt.catchUp(), name);
        assert.ok(box.runs > runs, name);
        assert.ok(await prompt.isIdle(), `after ${name}`);
      }
      for (const time of ['first', 'second']) {
        box.cli('reload').exits(0);
        const { runs } = box;
        await prompt.catchUp();
        assert.deepEqual([box.runs, await prompt.isIdle()], [runs + 1, true], `the ${time} reload`);
      }
      assert.deepEqual([await prompt.value('A'), await prompt.value('C'), box.exists('ran')], ['b', '1', false]);
      await prompt.step(`${SHOW_OPTIONS[shell]} > ~/after; /usr/bin/env > ~/exported`);
      assert.equal(box.read('after'), before);
      assert.doesNotMatch(box.read('exported'), /_envshim_(test|seen|undo|shown|unchanged)|ENVSHIM_HOOK/);
      assert.equal(prompt.screen.match(/.*(_envshim|warning|error).*/i)?.[0], undefined);
    });
  }

  inShell('the variables that steer a load are followed, and so is a failed one', async (box) => {
    box.envFile('A=1');
    box.write('other/env', 'A=other');
    const opening = shell === 'fish' ? `ENVSHIM_HOOK=open ${hook}` : hook.replace('$(', '$(ENVSHIM_HOOK=open ');
    const prompt = new TracedShell(box, shell, [opening, 'eval "$_envshim_close"']);
    const settlesOn = async (value, line) => {
      assert.ok(await prompt.catchUp(line), line);
      assert.deepEqual([await prompt.value('A'), await prompt.isIdle()], [value, true], line);
    };
    assert.ok(await prompt.isIdle());
    assert.ok(!(await prompt.catchUp(`${exporting('UNRELATED', 1)}; cd /`)));
    await settlesOn('1', exporting('ENVSHIM_DISABLE', 1));
    box.envFile('A=2');
    assert.ok(!(await prompt.catchUp()));
    await settlesOn('2', exporting('ENVSHIM_DISABLE', 0));
    await settlesOn('2', unsetting('ENVSHIM_LOADED'));
    assert.match(await prompt.value('ENVSHIM_LOADED'), /^1:/);
    box.script(`${ONCE}if then (`);
    await settlesOn('2');
    rmSync(box.path(`${CONFIG}/script`));
    await settlesOn('2');
    assert.equal(await prompt.value('ENVSHIM_TRIED'), '');
    const other = box.path('other');
    assert.ok(!(await prompt.catchUp(shell === 'fish' ? `set -g ENVSHIM_CONFIG ${other}` : `ENVSHIM_CONFIG=${other}`)));
    await settlesOn('other', exporting('ENVSHIM_CONFIG', other));
  });

  inShell('what built-ins cannot compare is left to the launcher, and a FIFO does not block', async (box) => {
    box.script(`${ONCE}# envshim: watch=~/file\necho >> ~/runs; export A=1`);
    box.write('file', 'a\n');
    const prompt = new TracedShell(box, shell, [hook]);
    assert.ok(await prompt.isIdle());
    for (const text of ['a\n\0b', 'a\n\0c', 'x'.repeat(2 ** 21), 'x'.repeat(2 ** 21 + 1), '']) {
      const { runs } = box;
      box.write('draft', text);
      box.run([program('mv'), 'draft', 'file']).exits(0);
      await prompt.catchUp();
      assert.equal(box.runs, runs + 1);
    }
    assert.ok(await prompt.isIdle());
    box.run([program('mkfifo'), 'fifo']).exits(0);
    box.run([program('mv'), 'fifo', 'file']).exits(0);
    assert.ok(await prompt.catchUp());

    box.script(`${ONCE}export A=2`);
    await prompt.catchUp();
    box.write('draft', 'B=1');
    chmodSync(box.path('draft'), 0o666);
    box.run([program('mv'), 'draft', `${CONFIG}/env`]).exits(0);
    await prompt.catchUp();
    assert.equal(await prompt.value('B'), '');
    chmodSync(box.path(`${CONFIG}/env`), 0o644);
    await prompt.catchUp();
    assert.deepEqual([await prompt.value('B'), await prompt.isIdle()], ['1', true]);
  });

  scenario(
    `${shell}: a traced prompt does not show the files' text, and stays traced`,
    async (box) => {
      box.envFile('A=1 # hush');
      const prompt = new Prompt(box, shell, hook, TRACE[shell]);
      await prompt.get();
      box.envFile('A=2 # hush');
      assert.deepEqual(await prompt.get('A'), ['2']);
      await prompt.ask('echo traced-$A');
      await prompt.answer(/echo traced-2/);
      assert.doesNotMatch(prompt.screen, /hush/);
    },
    { requires: [shell] },
  );
}

scenario('a shell that 0.4 opened is given no test', (box) => {
  box.envFile('A=1');
  assert.equal(box.bash(`${hookLine('bash')}; envshim hook bash --prompt`).quiet().out, '');
});
