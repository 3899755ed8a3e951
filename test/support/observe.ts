// Prints what a trial finds, for the shell, the way and the traced names that its arguments give.
import { observe } from '../../src/shell/observe/observe.ts';
import { bareEnvironment, onConsole } from '../../src/shell/observe/trial.ts';

const [shell, way, ...trace] = process.argv.slice(2);
const found = await observe({ shell, way, environment: { ...bareEnvironment(shell), ...onConsole(1) }, trace });
console.log(JSON.stringify({ ...found, lines: Object.fromEntries(found.lines) }));
