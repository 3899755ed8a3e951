// Prints doctor's findings with the folder in the first argument standing in for /etc.
import { examine } from '../../src/cli/commands/doctor.ts';

console.log(JSON.stringify(await examine(process.argv[2])));
