import { describeErrno, failed } from './base/errno.ts';
import { PARKED } from './base/own-variables.ts';
import { directoryOf, join } from './base/paths.ts';
import type { Bytes } from './base/system.ts';
import type { Invocation } from './program/call.ts';
import { followLinks } from './program/launcher-file.ts';
import { findProgram } from './program/search.ts';
import type { LaunchContext } from './report/context.ts';
import { withoutControls } from './report/problem.ts';

/** Where the command line is, from the launcher's folder: in the npm package, and in the Debian one. */
const ENTRIES = ['envshim-cli.cjs', '../lib/envshim/bin/envshim-cli.cjs'];

/** Hands every command but `run` to Node: the real one, so that a shimmed `node` loads nothing. */
export async function startCommandLine(
  { system, inherited }: LaunchContext,
  { executed, argv }: Invocation,
): Promise<number> {
  const complain = (message: string): number => {
    system.writeStderr(`envshim: ${withoutControls(message)}\n`);
    return 1;
  };
  const launcher = followLinks(system.files, executed);
  const entry = ENTRIES.map((path) => join(directoryOf(launcher), path)).find(
    (path) => !failed(system.files.stat(path)),
  );
  if (!entry) {
    return complain(
      `${launcher} is the launcher alone, which serves shims and "run"; other commands need Node and the envshim package`,
    );
  }
  const node = findProgram(system.files, 'node', inherited.get('PATH'));
  if (!node)
    return complain(
      'this command needs Node 18.19 or later on PATH: install the "nodejs" package (shims, "run" and "hook" need none)',
    );

  const parked = new Map<Bytes, Bytes | null>();
  for (const { name, parkedAs } of PARKED) parked.set(name, null).set(parkedAs, inherited.get(name) ?? null);
  const errno = await system.exec({
    path: node,
    argv: [node, '--', entry, ...argv.slice(1)],
    environment: inherited.with(parked).entries,
  });
  return complain(`${node}: cannot be run: ${describeErrno(errno)}`);
}
