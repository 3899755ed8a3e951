import { compareCommands } from './commands.ts';
import { compareLaunches, compareSizes } from './launches.ts';
import { buildStopwatch } from './measure.ts';

await buildStopwatch();
compareLaunches();
compareSizes();
compareCommands();
