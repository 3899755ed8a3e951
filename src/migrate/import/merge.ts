import { assignmentsIn, assignsAnother } from '../../env-file/rewrite.ts';
import { lineOf, usedNames } from '../../formats/template.ts';
import { toBytes } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import type { Assignment } from '../../launch/config/env-syntax.ts';
import { isListName } from '../../launch/session/lists.ts';
import { shown } from '../../user/places.ts';
import { printable } from '../../user/wording.ts';
import { meaningOf } from './pasted.ts';
import type { Source } from './sources.ts';

/** What became of one line of a source. */
export interface Verdict {
  file: string;
  line: number;
  name: string | null;
  result: 'imported' | 'present' | 'overridden' | 'conflict' | 'skipped';
  reason?: string;
}

interface Candidate {
  verdict: Verdict;
  name: Bytes;
  written: Bytes;
  uses: Bytes[];
}

/** Works out the lines to append to the env file, whose own entries always stay. */
export function merge(envText: Bytes, sources: readonly Source[]): { addition: Bytes; verdicts: Verdict[] } {
  const verdicts: Verdict[] = [];
  const candidates: Candidate[] = [];
  for (const { path: file, statements } of sources) {
    for (const statement of statements) {
      const { line } = statement;
      if ('skipped' in statement) {
        verdicts.push({ file, line, name: null, result: 'skipped', reason: statement.skipped });
        continue;
      }
      const { name, note } = statement;
      const verdict: Verdict = { file, line, name, result: 'imported', ...(note && { reason: note }) };
      verdicts.push(verdict);
      candidates.push({ verdict, name, written: lineOf(statement), uses: usedNames(statement) });
    }
  }
  markOverridden(candidates);
  markExisting(candidates, assignmentsIn(envText));
  return { addition: render(candidates.filter(({ verdict }) => verdict.result === 'imported')), verdicts };
}

/** An assignment counts if it is the name's last, or if a later one builds on it, as `PATH=…:$PATH` does. */
function markOverridden(candidates: readonly Candidate[]): void {
  const winners = new Map<Bytes, Candidate>();
  for (const candidate of candidates.toReversed()) {
    const winner = winners.get(candidate.name);
    if (winner && !assignmentsIn(candidate.written).some(assignsAnother)) {
      const reason = `${shown(winner.verdict.file)}:${winner.verdict.line} comes later`;
      Object.assign(candidate.verdict, { result: 'overridden', reason });
      continue;
    }
    winners.set(candidate.name, candidate);
    for (const name of candidate.uses) winners.delete(name);
  }
}

function markExisting(candidates: readonly Candidate[], existing: readonly Assignment[]): void {
  const lines = new Map(existing.map(({ name, line }) => [name, line]));
  const meanings = new Set(existing.map(meaningOf));
  for (const { verdict, name, written, uses } of candidates) {
    if (verdict.result !== 'imported' || !lines.has(name)) continue;
    const hint = isListName(name) && uses.includes(name) ? ` (to add to it: envshim set --prepend ${name}=FOLDER)` : '';
    if (assignmentsIn(written).some((same) => meanings.has(meaningOf(same)))) verdict.result = 'present';
    else
      Object.assign(verdict, {
        result: 'conflict',
        reason: `line ${lines.get(name)} of the env file has another value, which stays${hint}`,
      });
  }
}

function render(candidates: readonly Candidate[]): Bytes {
  const lines = candidates.map(({ verdict: { file }, written }, index) => {
    const heading = file === candidates[index - 1]?.verdict.file ? '' : `\n# From ${toBytes(printable(shown(file)))}\n`;
    return `${heading}${written}\n`;
  });
  return lines.join('');
}
