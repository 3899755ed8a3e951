import type { Bytes } from '../base/system.ts';
import { type Problem, shorten } from '../report/problem.ts';
import { DURATION_HINT, parseDuration } from './duration.ts';
import type { TextFile } from './text-file.ts';
import { LEADING_FOLDER } from './watch.ts';
import { splitWords } from './words.ts';

/** The desktops that offer a way in for an edit. */
export const LIVE_DESKTOPS = ['sway', 'awesome'];

const PREFIX = 'envshim:';

export interface Settings {
  timeout?: number;
  exports: boolean;
  once: boolean;
  quiet: boolean;
  envWins: boolean;
  cache?: number;
  watch: Bytes[];
  publish: Bytes[];
  keep: Bytes[];
  live: Bytes[];
}

/** Reads the files' `# envshim:` lines; a later file's win. A word that is wrong is reported and has no effect. */
export function parseSettings(...files: (TextFile | undefined)[]): { settings: Settings; problems: Problem[] } {
  const settings: Settings = {
    exports: false,
    once: false,
    quiet: false,
    envWins: false,
    watch: [],
    publish: [],
    keep: [],
    live: [],
  };
  const problems: Problem[] = [];
  for (const file of files) {
    if (!file?.text.includes(PREFIX)) continue;
    const { publish } = settings;
    settings.publish = [];
    readSettingLines(file, settings, problems);
    if (settings.publish.length === 0) settings.publish = publish;
  }
  return { settings, problems };
}

function readSettingLines(file: TextFile, settings: Settings, problems: Problem[]): void {
  const { text } = file;
  // Settings mostly stand at the top, and what follows the last of them need not be taken apart.
  const after = text.split(PREFIX).pop() ?? '';
  const lines = `${text.slice(0, text.length - after.length)}${after.split('\n', 1)[0]}`.split('\n');
  lines.forEach((line, index) => {
    const words = line.includes(PREFIX) ? /^[ \t]*#[ \t]*envshim:([^\n]*)/.exec(line)?.[1] : undefined;
    for (const word of words ? splitWords(words) : []) {
      if (word.startsWith('#')) break;
      const remedy = applySetting(settings, word);
      if (!remedy) continue;
      problems.push({
        file: file.path,
        line: index + 1,
        cause: `"${shorten(word)}" is no valid setting`,
        starting: 'without that setting',
        remedy,
      });
    }
  });
}

/** Returns the remedy if the word is wrong. */
function applySetting(settings: Settings, word: Bytes): string | undefined {
  const [name, ...rest] = word.split('=');
  const value = rest.join('=');
  switch (name) {
    case 'exports':
    case 'once':
    case 'quiet':
    case 'env-wins':
      if (rest.length > 0) return `write just "${name}"`;
      settings[name === 'env-wins' ? 'envWins' : name] = true;
      return undefined;
    case 'timeout':
    case 'cache': {
      const duration = parseDuration(value);
      if (duration === undefined) return DURATION_HINT;
      settings[name] = duration;
      return undefined;
    }
    case 'watch':
      if (!value || /^["']/.test(value)) return 'name a file, as in watch=~/.profile or watch="my file"';
      if (value.includes('$') && /\$[A-Za-z_{(]/.test(value.replace(LEADING_FOLDER, '')))
        return 'write the path out; it may start with ~, $HOME or $XDG_CONFIG_HOME';
      settings.watch.push(value);
      return undefined;
    case 'publish':
      if (!/^[^,/]+(,[^,/]+)*,?$/.test(value)) return 'name programs, as in publish=sway,niri';
      for (const target of value.split(',')) if (target) settings.publish.push(target);
      return undefined;
    case 'keep':
      if (!/^[A-Za-z_]\w*(,[A-Za-z_]\w*)*,?$/.test(value)) return 'name variables, as in keep=STARTED,MY_PID';
      settings.keep.push(...value.split(',').filter(Boolean));
      return undefined;
    case 'live': {
      const desktops = value.split(',').filter(Boolean);
      if (desktops.length === 0 || !desktops.every((desktop) => LIVE_DESKTOPS.includes(desktop)))
        return `only ${LIVE_DESKTOPS.join(' and ')} offer a way in, as in live=sway`;
      settings.live.push(...desktops);
      return undefined;
    }
    default:
      return 'the settings are timeout, exports, once, env-wins, cache, watch, keep, publish, live and quiet';
  }
}
