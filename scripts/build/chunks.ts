// V8 keeps compiled code only for scripts, and esbuild splits only into modules. So each chunk becomes a function of
// one script, and a command pays nothing for the chunks that it does not import.

import { isBuiltin } from 'node:module';
import { basename } from 'node:path';
import type { OutputFile } from 'esbuild';

/** These fit esbuild's minified output. A statement that they miss is a syntax error, which stops the build. */
const IMPORT = /\bimport ?(?:([\w$]+),?)?(?:\*as ([\w$]+)|(\{[\w$, ]*\}))? ?(?:from)?"([\w./:-]+)";/g;
const DYNAMIC_IMPORT = /\bimport\(("\.\/[\w.-]+")\)/g;
const EXPORT = /\bexport\{([\w$, ]*)\};$/m;

/** Statements that run the chunk `entry`. They need `require`, for Node's own modules. */
export function joinChunks(chunks: readonly OutputFile[], entry: string): string {
  const functions = chunks.map(({ path, text }) => `"./${basename(path)}"() {${asFunctionBody(text)}\n}`);
  return `const chunks = {\n${functions.join(',\n')}};
    const evaluated = new Map();
    function importChunk(name) {
      if (!evaluated.has(name)) evaluated.set(name, chunks[name]());
      return evaluated.get(name);
    }
    importChunk("./${entry}");`;
}

/** An import is a copy, so it misses a later assignment to an `export let`. Only the native launcher makes one. */
function asFunctionBody(module: string): string {
  return module
    .replace(IMPORT, (text, whole?: string, namespace?: string, names?: string, from = '') => {
      const isChunk = /^\.\/.*\.js$/.test(from);
      if (!isChunk && !isBuiltin(from)) return text;
      const source = `${isChunk ? 'importChunk' : 'require'}("${from}")`;
      const targets = [whole, namespace, names?.replaceAll(' as ', ':')].filter(Boolean);
      return targets.map((target) => `var ${target}=${source};`).join('') || `${source};`;
    })
    .replace(DYNAMIC_IMPORT, 'Promise.resolve($1).then(importChunk)')
    .replace(EXPORT, (_, names: string) => `return{${names.replace(/([\w$]+) as ([\w$]+)/g, '$2:$1')}}`);
}
