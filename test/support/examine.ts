// Prints doctor's findings with the folder in the first argument standing in for /etc.

import { examine } from '../../src/diagnose/doctor/examine.ts';
import { review } from '../../src/diagnose/review/review.ts';

console.log(JSON.stringify(await examine(await review(), process.argv[2])));
