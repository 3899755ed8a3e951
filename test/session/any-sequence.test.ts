import assert from 'node:assert/strict';
import fc from 'fast-check';
import { forAll } from '../support/arbitraries.ts';
import { scenario } from '../support/sandbox.ts';

const LOGIN = { LANG: 'C', FLAGS: '-g', DATA_DIRS: '/usr/share:/opt', API_KEYS: 'first' };

/** Each is an assignment both for the env file and for a shell. */
const line = fc
  .tuple(
    fc.constantFrom(
      'PATH="/@:$PATH"',
      'PATH="$PATH:/@"',
      'PATH="/@:/usr/bin:$PATH"',
      'DATA_DIRS="/@:$DATA_DIRS"',
      'DATA_DIRS="/@"',
      'NEW_PATH="/@${NEW_PATH:+:$NEW_PATH}"',
      'LIST="@:$LIST"',
      'FLAGS="$FLAGS -@"',
      'API_KEYS="$API_KEYS,@"',
      'LANG="@"',
      'LANG="C"',
      'A="@"',
      'A=""',
      'B="${B:-@}"',
      'B="$A$LANG"',
    ),
    fc.constantFrom('a', 'b', 'c'),
  )
  .map(([template, word]) => `export ${template.replace('@', word)}`);
const lines = fc.array(line, { maxLength: 5 }).map((each) => each.join('\n'));

const action = fc.oneof(
  fc.record({ envFile: lines }),
  fc.record({ script: lines }),
  fc.record({ brokenScript: lines, ending: fc.constantFrom('exit 1', 'kill -9 $$') }),
  fc.record({ start: fc.constantFrom(['app'], ['cat'], ['envshim', 'run', 'app']) }),
);

const withoutOwn = (variables) =>
  Object.entries(variables)
    .filter(([name]) => !name.startsWith('ENVSHIM_'))
    .sort();

scenario('after any edits and nested launches, the environment is that of a fresh login', (box) => {
  box.shim('cat');
  forAll(
    fc.array(action, { minLength: 2, maxLength: 10 }),
    (actions) => {
      box.run(['/bin/rm', '-f', `${box.config}/env`, `${box.config}/script`]);
      let session = LOGIN;
      let isBroken = false;
      for (const { envFile, script, brokenScript, ending, start = ['app'] } of actions) {
        if (envFile !== undefined) box.envFile(envFile);
        if (script !== undefined) box.script(`# envshim: exports once\n${script}`);
        if (brokenScript !== undefined) box.script(`# envshim: exports once\n${brokenScript}\n${ending}`);
        isBroken = brokenScript !== undefined || (isBroken && script === undefined);
        session = box.run([...start, '/proc/self/environ'], {
          env: { ...session, ENVSHIM_CALLS: undefined },
        }).variables;
        if (!isBroken) assert.deepEqual(withoutOwn(session), withoutOwn(box.launch(LOGIN).variables));
      }
    },
    100,
  );
});
