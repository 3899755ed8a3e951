// Runs the quick tests, or the test files in the arguments, and reports which lines of the bundled command line ran.
// c8 cannot stand in for this: it takes the lines of our bundle for covered, whether they ran or not.

import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { bundle, bundleForCoverage } from './build/bundles.ts';
import { BUILD, DIST, ROOT } from './build/places.ts';

const COUNTS = join(BUILD, 'coverage-counts');
const MISSED = join(BUILD, 'coverage.txt');
const CLI = join(DIST, 'cli.js');

/** A line of the bundle, by the offset of its first word, and where in src it comes from. */
interface Line {
  offset: number;
  file: string;
  number: number;
  hasRun: boolean;
}

/** What V8 counted in one script of one process. A range comes after those that enclose it. */
interface ScriptCounts {
  url: string;
  functions: { ranges: { startOffset: number; endOffset: number; count: number }[] }[];
}

rmSync(COUNTS, { recursive: true, force: true });
mkdirSync(COUNTS, { recursive: true });
try {
  await bundleForCoverage();
  process.exitCode = await runTests(process.argv.slice(2));
  const lines = linesOfBundle();
  for (const name of readdirSync(COUNTS)) markRun(lines, readFileSync(join(COUNTS, name), 'utf8'));
  report(lines);
} finally {
  rmSync(COUNTS, { recursive: true });
  rmSync(`${CLI}.map`, { force: true });
  await bundle();
}

/** Node hands NODE_V8_COVERAGE on to each child, even to one with an environment of its own. */
async function runTests(files: readonly string[]): Promise<number> {
  const run = execa({ cwd: ROOT, stdio: 'inherit', reject: false, env: { NODE_V8_COVERAGE: COUNTS } });
  const { failed } = await (files.length > 0 ? run`node --import tsx --test ${files}` : run`npm run test:quick`);
  return failed ? 1 : 0;
}

function linesOfBundle(): Line[] {
  const map = new SourceMap(JSON.parse(readFileSync(`${CLI}.map`, 'utf8')));
  const lines: Line[] = [];
  let start = 0;
  for (const [index, text] of readFileSync(CLI, 'utf8').split('\n').entries()) {
    const column = text.search(/\w/);
    const entry = map.findEntry(index, column);
    if (column >= 0 && 'originalSource' in entry && entry.generatedLine === index) {
      const [file, number] = [join('dist', entry.originalSource), entry.originalLine + 1];
      if (file.startsWith('src/')) lines.push({ offset: start + column, file, number, hasRun: false });
    }
    start += text.length + 1;
  }
  return lines;
}

function markRun(lines: readonly Line[], json: string): void {
  // A process that a test killed may have left half a file.
  const scripts: ScriptCounts[] = json.trimEnd().endsWith('}') ? JSON.parse(json).result : [];
  // Each test has its own copy of the bundle.
  const ranges = scripts.find(({ url }) => url.endsWith('/dist/cli.js'))?.functions.flatMap((each) => each.ranges);
  if (!ranges) return;
  const ran = new Uint8Array(ranges[0]?.endOffset ?? 0);
  for (const { startOffset, endOffset, count } of ranges) ran.fill(Math.sign(count), startOffset, endOffset);
  for (const line of lines) line.hasRun ||= ran[line.offset] === 1;
}

function report(lines: readonly Line[]): void {
  const summarize = (name: string, part: readonly Line[]): string => {
    const share = Math.floor((100 * part.filter(({ hasRun }) => hasRun).length) / part.length);
    return `${name.padEnd(28)}${String(share).padStart(3)}% of ${part.length} lines`;
  };
  for (const folder of [...new Set(lines.map(({ file }) => dirname(file)))].sort()) {
    const inFolder = lines.filter(({ file }) => dirname(file) === folder);
    console.log(summarize(folder, inFolder));
  }
  console.log(summarize('the command line', lines));
  const missed = new Set(lines.filter(({ hasRun }) => !hasRun).map(({ file, number }) => `${file}:${number}\n`));
  writeFileSync(MISSED, [...missed].join(''));
  console.log(`The lines that did not run are listed in ${MISSED}.`);
}
