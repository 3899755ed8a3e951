import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { toBytes, toText } from '../../hosts/node/bytes.ts';
import { locateWatched } from '../../launch/config/watch.ts';
import { mentions } from '../../launch/config/words.ts';
import { meaningfulSpans } from '../../shell/effects.ts';
import { isStartupFileName } from '../../shell/startup-files.ts';
import { contextFor } from '../../user/loading.ts';
import { shown } from '../../user/places.ts';
import { similarName } from '../../user/similar.ts';
import { ENV_SOURCES, type Evidence, type Flaw } from './flaw.ts';

/** A watched file may be yet to come, so it is a slip only beside a file of nearly its name. */
export function mistypedWatches(evidence: Evidence): Flaw[] {
  const { loaded, script, envFile, localFile, code } = evidence;
  const own = script ?? envFile ?? localFile;
  if (!own) return [];
  const settings = loaded.configuration.settings.watch.map(toText);
  const paths = settings.map((setting) =>
    resolve(...locateWatched(contextFor(), loaded.configuration.folder(contextFor()), toBytes(setting)).map(toText)),
  );
  return paths.flatMap((path, at) => {
    const [folder, name] = [dirname(path), basename(path)];
    if (/[*?[]/.test(path) || existsSync(path)) return [];
    // Startup files resemble one another, csh's among them, and none is a slip.
    if (isStartupFileName(name) || /^\.x?login$/.test(name)) return [];
    if (code.flatMap(meaningfulSpans).some(({ text }) => mentions(text, name))) return [];
    const neighbours = filesIn(folder);
    const similar = similarName(
      name,
      neighbours.filter((other) => !paths.includes(other) && other !== own.path).map((other) => basename(other)),
    );
    if (!similar) return [];
    const holds = (line: string): boolean => line.includes('watch=') && line.includes(settings[at] ?? '');
    const source = ENV_SOURCES.find((each) => evidence[each]?.text.split('\n').some(holds)) ?? 'script';
    const file = evidence[source] ?? own;
    return {
      source,
      file: file.path,
      line: file.text.split('\n').findIndex(holds) + 1,
      cause: `the watched file ${shown(path)} does not exist`,
      remedy: `write ${shown(join(folder, similar))} if you meant that, or else create the file`,
    };
  });
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}
