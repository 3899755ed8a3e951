import { toText } from '../hosts/node/bytes.ts';
import { isVariableName } from '../launch/base/environment.ts';
import { Configuration } from '../launch/config/configuration.ts';
import { parseEnvSyntax } from '../launch/config/env-syntax.ts';
import { sessionNames } from '../launch/session/marks.ts';
import { withSourced } from '../shell/files.ts';
import { contextFor } from '../user/loading.ts';
import { namesGiven, watchedPaths } from './setting-lines.ts';

/** The variables of the files, as far as they are known without running the script, which may be slow or ask. */
export function spelledNames(): string[] {
  const context = contextFor();
  const configuration = new Configuration(context);
  const { envFiles, script } = configuration;
  const statements = envFiles.flatMap(({ text }) => parseEnvSyntax(text));
  const code = script ? withSourced([toText(script.path), ...watchedPaths(context, configuration)]) : [];
  const names = [
    ...statements.flatMap((statement) => ('name' in statement && statement.name) || []),
    // A name in small letters is mostly the script's own helper.
    ...code
      .flatMap((file) => [...namesGiven(file)])
      .filter((name) => /[A-Z]/.test(name) || context.inherited.has(name)),
    // Only the last load knows those that come from an `eval`.
    ...sessionNames(context.inherited).keys(),
  ];
  return [...new Set(names)].filter(isVariableName).sort();
}
