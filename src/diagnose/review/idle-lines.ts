// Lines of the script that run, and whose effect ends with it.

import { parseShebang } from '../../launch/script/interpreter.ts';
import type { PlacedCommand } from '../../shell/reader/read.ts';
import { programOf } from '../../shell/reader/words.ts';
import { groupBy, indexBy } from '../../user/collections.ts';
import { namesIn, passagesOf } from './code.ts';
import type { Evidence, Flaw } from './flaw.ts';

/** The shell itself reads these. */
const READ_BY_SHELL =
  /^(IFS|PS4|OPTIND|OPTERR|(CD|F|MAIL)PATH|GLOBIGNORE|TIMEFORMAT|BASH_\w+|LC_\w+|_|\w*path|fish_\w+)$/;

/** A name is unused if it stands nowhere but in front of its own `=`. */
export function unusedAssignments({ code, script, setters, loaded: { base, given } }: Evidence): Flaw[] {
  const mentions = indexBy(
    code.flatMap(({ statements }) => passagesOf(statements)),
    ({ text }) => namesIn(text),
  );
  const bare = setters.filter(({ isBare }) => isBare);
  const assignments = groupBy(bare, ({ name }) => name);
  return bare
    .filter(
      ({ name, file }) => file === script?.path && !given.has(name) && !base.has(name) && !READ_BY_SHELL.test(name),
    )
    .filter(({ name }) => mentions.get(name)?.length === assignments.get(name)?.length)
    .map(({ name, file, line }) => ({
      source: 'script',
      file,
      line,
      cause: `${name} is set, but never exported or used`,
      remedy: 'export it, or delete that line',
    }));
}

/** Only fish's own configuration passes `fish_user_paths` on to PATH. */
export function idleFishPaths({ code, script }: Evidence): Flaw[] {
  if (!parseShebang(script?.text ?? '').args.some((word) => /(^|\s)(--no-config|-N)\b/.test(word))) return [];
  return code.flatMap(({ path, commands }) =>
    commands
      .filter((command) => programOf(command) === 'fish_add_path')
      .filter(({ words }) => !words.some(({ text }) => /^(--path|-\w*P\w*)$/.test(text)))
      .map(({ line }) => ({
        source: 'script',
        file: path,
        line,
        cause: 'fish_add_path does not change PATH in a fish that runs without its configuration',
        remedy: 'write fish_add_path --path FOLDER',
      })),
  );
}

/** A `umask` or `ulimit` counts for the script's own commands, so one that is undone or in a subshell is let be. */
export function settingsWithoutEffect({ code: [script] }: Evidence): Flaw[] {
  if (!script) return [];
  const saved = new Set(
    script.commands.filter(({ words, runsIn }) => words.length === 1 && runsIn !== 'shell').map(programOf),
  );
  return script.commands.flatMap((command) => {
    const what = shellSetting(command);
    const isLocal = command.runsIn === 'subshell' || command.blocks.some(({ kind }) => kind === 'subshell');
    if (!what || isLocal || saved.has(what)) return [];
    return {
      source: 'script',
      file: script.path,
      line: command.line,
      cause: `${what} has no effect on your programs, which get only variables`,
      remedy: `move that line to your shell's ${what === 'export -f' ? 'rc file' : 'profile'}`,
    };
  });
}

function shellSetting({ words }: PlacedCommand): string | undefined {
  const [first, ...rest] = words.map(({ text }) => text);
  if (first === 'umask' || first === 'ulimit') return rest.some((word) => !word.startsWith('-')) ? first : undefined;
  return first === 'export' && rest[0] === '-f' ? 'export -f' : undefined;
}
