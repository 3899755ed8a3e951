// One set of checks on the result of a load. No launch runs them.

import { basename } from 'node:path';
import { toText } from '../../hosts/node/bytes.ts';
import { ownEnvironment, system } from '../../hosts/node/system.ts';
import type { Drafts } from '../../launch/config/configuration.ts';
import type { TextFile } from '../../launch/config/text-file.ts';
import { type Loaded, reasonNotToLoad } from '../../launch/load.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { parseShebang } from '../../launch/script/interpreter.ts';
import { type ShellFile, withSourced } from '../../shell/files.ts';
import { groupBy } from '../../user/collections.ts';
import { contextFor, loadAfresh, loadTimed } from '../../user/loading.ts';
import { createRecordingContext, type RecordingContext } from '../../user/recording.ts';
import { failedCommands, unquotedBlanks } from './assignments.ts';
import { envSetters, printingLines, type Setter, shellSetters } from './code.ts';
import { foreignEncodings } from './encoding.ts';
import { describeFlaw, type Evidence, type Flaw } from './flaw.ts';
import { idleFishPaths, unusedAssignments } from './idle-lines.ts';
import { shellErrors } from './shell-errors.ts';
import { overhearing } from './stderr.ts';
import { unsetNames } from './unset-names.ts';
import { flawedValues, harmfulValues, mayDoHarm } from './values.ts';
import { mistypedWatches } from './watches.ts';

const SLIP_FINDERS = [
  unsetNames,
  flawedValues,
  failedCommands,
  unquotedBlanks,
  unusedAssignments,
  idleFishPaths,
  mistypedWatches,
  foreignEncodings,
];

export interface Review extends Evidence {
  /** It holds the warnings that a launch would give. */
  context: RecordingContext;
  errors: Flaw[];
  slips: Flaw[];
}

/** Any earlier load is taken back first, so that the verdict is the same inside a session as outside. */
export async function review(drafts?: Drafts): Promise<Review> {
  const listener = overhearing(system);
  const context = createRecordingContext(listener.system, ownEnvironment());
  const loaded = await loadTimed(context, { drafts, mode: 'once' });
  const evidence = gatherEvidence(loaded, toText(listener.heard()));

  const errors = shellErrors(evidence);
  const slips = SLIP_FINDERS.flatMap((find) => find(evidence));
  return { ...evidence, context, errors, slips };
}

/** A warning for each of these variables to which the files give a value that does harm. */
export async function harmAmong(names: readonly string[]): Promise<string[]> {
  const context = contextFor();
  if (!names.some(mayDoHarm) || reasonNotToLoad(context)) return [];
  return harmfulValues(gatherEvidence(await loadAfresh(context, { mode: 'once' }), ''))
    .filter(({ name }) => names.includes(name))
    .map((flaw) => `${describeFlaw(flaw)} (${flaw.remedy})`);
}

export function gatherEvidence(loaded: Loaded, stderr: string): Evidence {
  const { configuration } = loaded;
  const [script, envFile, localFile] = [configuration.script, configuration.envFile, configuration.localFile].map(
    (file) => file && { path: toText(file.path), text: toText(file.text) },
  );
  const code = script ? shellCode(script) : [];
  const [own = [], ...sourced] = code.map(shellSetters);
  const byName = (setters: Setter[]): Map<string, Setter[]> => groupBy(setters, ({ name }) => name);
  const settersOf = {
    script: byName(script && code.length === 0 ? printingLines(script) : [...sourced, own].flat()),
    envFile: byName(envFile ? envSetters(envFile) : []),
    localFile: byName(localFile ? envSetters(localFile) : []),
  };
  return { loaded, script, envFile, localFile, code, setters: [own, ...sourced].flat(), settersOf, stderr };
}

function shellCode(script: TextFile): ShellFile[] {
  const { command, args } = parseShebang(script.text);
  if (![command, ...args].some((word) => isShellName(basename(word)))) return [];
  return withSourced([script.path]);
}
