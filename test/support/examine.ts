// Prints doctor's findings with the folder in the first argument standing in for /etc.
import { examine } from '../../src/diagnose/doctor/examine.ts';

console.log(JSON.stringify(await examine(process.argv[2])));
