import { execa } from 'execa';
import which from 'which';

/** `$CC`, or else musl's wrapper, since a program starts much sooner on musl than on glibc. */
export function compiler(): string {
  return process.env.CC?.trim() || (which.sync('musl-gcc', { nothrow: true }) ? 'musl-gcc' : 'cc');
}

export class NoCompiler extends Error {}

/** The builder's own flags. They follow ours, and so they win. */
export const CFLAGS = words(process.env.CFLAGS);
export const LDFLAGS = words(process.env.LDFLAGS);

/** Runs the C compiler. A failure names the `step` and gives the compiler's own words. */
export async function cc(step: string, args: readonly string[], chosen = compiler()): Promise<string> {
  const [command = '', ...flags] = words(chosen);
  const result = await execa(command, [...flags, ...args], { reject: false });
  if (result.code === 'ENOENT') throw new NoCompiler(command);
  if (!result.failed) return result.stdout;
  const ending = result.signal ?? result.code ?? `status ${result.exitCode}`;
  throw new Error(`${chosen} could not ${step} (${ending})\n${result.stderr}`.trim());
}

/** Split at blanks, except between quotes, as in a Makefile. */
function words(text = ''): string[] {
  const found = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return found.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}
