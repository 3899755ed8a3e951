// What a reader has taken is written only if a launch would then give what its writer meant.

import { basename } from 'node:path';
import { lacksSystem } from '../../diagnose/review/values.ts';
import { assignmentsIn } from '../../env-file/rewrite.ts';
import { lineOf, type Statement, type Taken, usedNames } from '../../formats/template.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { isShellOnly } from '../../launch/config/env-shell-names.ts';
import { expand } from '../../launch/config/expand.ts';
import { shellFile } from '../../shell/files.ts';
import { isStartupFileName } from '../../shell/startup-files.ts';
import { parseWithDotenv } from './dot-env.ts';
import { withoutDependents } from './pasted.ts';
import { findUnproven, LOGIN, launchWith, originalOf, takenFrom, textOf } from './proof.ts';
import type { Source } from './sources.ts';

export function vet(sources: readonly Source[], envText: Bytes): Source[] {
  let above = `${envText}\n`;
  return sources.map((source) => {
    const vetted = withoutBarePath(withoutUnproven(withSoundReferences(source, above)), above);
    above += textOf(takenFrom(vetted));
    return vetted;
  });
}

function withSoundReferences(source: Source, above: Bytes): Source {
  if (source.format === 'dotenv') return withDollarsAsText(source, above);
  return source.format === 'profile' ? withoutUnexported(withoutShellNames(source)) : source;
}

/** A `$` before a name that is set nowhere is most likely a password's. The note shows no part of the value. */
function withDollarsAsText(source: Source, above: Bytes): Source {
  const known = new Set([...inheritedNames(), ...assignmentsIn(above).map(({ name }) => name)]);
  const scope = { home: undefined, lookUp: (name: Bytes) => (known.has(name) ? name : undefined) };
  const original = originalOf(source);
  const statements = source.statements.map((statement): Statement => {
    if ('skipped' in statement) return statement;
    const { line, name } = statement;
    known.add(name);
    if (!assignmentsIn(lineOf(statement)).some((each) => expand(each, scope)?.unset.length)) return statement;
    const [[, text] = []] = parseWithDotenv(original(line));
    return text === undefined
      ? { line, skipped: `${name} refers to a name that is set nowhere` }
      : {
          line,
          name,
          value: [text],
          note: 'read as dotenv reads it, with $ as text, since it names nothing that is set',
        };
  });
  return { ...source, statements };
}

function withoutShellNames(source: Source): Source {
  const assigned = new Set<Bytes>();
  return skipping(source, (statement) => {
    const used = usedNames(statement).find((name) => isShellOnly(name) && !assigned.has(name));
    if (!used) assigned.add(statement.name);
    return used && `${statement.name} is built from ${used}, which only a shell has`;
  });
}

/** A variable that the shell keeps to itself comes along only where an exported one is built from it. */
function withoutUnexported(source: Source): Source {
  const assignments = shellFile(source.path, source.text).assignments.filter(
    ({ scope, command }) => scope !== 'command' && command.runsIn !== 'subshell',
  );
  const exported = assignments.filter(({ isExported }) => isExported).map(({ name }) => name);
  // A file that exports nothing is a plain list, unless a shell reads it as it starts.
  if (exported.length === 0 && !isStartupFileName(basename(source.path))) return source;

  const needed = new Set([...exported, ...inheritedNames()]);
  const own = new Set(assignments.filter(({ value }) => value.length > 0).map(({ name }) => name));
  for (const statement of takenFrom(source).toReversed())
    if (needed.has(statement.name)) for (const name of usedNames(statement)) needed.add(name);
  return skipping(source, ({ name }) =>
    own.has(name) && !needed.has(name) ? `the file does not export ${name}` : undefined,
  );
}

function withoutUnproven(source: Source): Source {
  const unproven = findUnproven(source);
  if (!unproven) return source;
  return withoutUnproven(skipping(source, ({ name }) => (name === unproven.name ? unproven.reason : undefined)));
}

/** A later line may still add the system's folders, so the outcome decides. */
function withoutBarePath(source: Source, above: Bytes): Source {
  const taken = takenFrom(source);
  const culprit = taken.findLast((each) => each.name === 'PATH' && !usedNames(each).includes('PATH'));
  if (!culprit) return source;
  const path = launchWith(above + textOf(taken), LOGIN).get('PATH');
  if (!lacksSystem('PATH', path ?? '')) return source;
  const reason = `that PATH lacks the system's programs; to add a folder, run "envshim set --prepend PATH=FOLDER"`;
  return withoutBarePath(
    skipping(source, (each) => (each === culprit ? reason : undefined)),
    above,
  );
}

/** What this session has, and what any login has. */
function inheritedNames(): string[] {
  return Object.keys({ ...process.env, ...LOGIN });
}

function skipping(source: Source, objection: (statement: Taken) => string | undefined): Source {
  const statements = source.statements.map((statement) => {
    const skipped = 'name' in statement && objection(statement);
    return skipped ? { line: statement.line, skipped } : statement;
  });
  return { ...source, statements: withoutDependents(statements, source.text) };
}
