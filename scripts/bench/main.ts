import { compareCommands, compareSyncs } from './commands.ts';
import { compareDoctors } from './doctor.ts';
import { compareKeyBindings } from './key-bindings.ts';
import { compareLaunches, compareSizes } from './launches.ts';
import { describeMachine } from './machine.ts';
import { compareMigrations } from './migrate.ts';
import { buildPrograms } from './programs.ts';
import { comparePrompts } from './prompts.ts';

const SECTIONS = new Map([
  ['launch', compareLaunches],
  ['keys', compareKeyBindings],
  ['prompt', comparePrompts],
  ['sizes', compareSizes],
  ['commands', compareCommands],
  ['sync', compareSyncs],
  ['doctor', compareDoctors],
  ['migrate', compareMigrations],
]);

const named = process.argv.slice(2);
const unknown = named.find((name) => !SECTIONS.has(name));
if (unknown !== undefined) {
  console.error(`bench: no section is called "${unknown}"; the sections are ${[...SECTIONS.keys()].join(', ')}`);
  process.exit(2);
}

console.log(describeMachine());
await buildPrograms();
for (const [name, compare] of SECTIONS) if (named.length === 0 || named.includes(name)) compare();
