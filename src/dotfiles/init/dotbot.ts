import { join } from 'node:path';
import { isNode, LineCounter, parseDocument } from 'yaml';
import { entryAt, textAt } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { describeError, Refusal } from '../../user/refusal.ts';
import { count } from '../../user/wording.ts';
import { gathered } from './dotbot-gather.ts';
import { addLink, type DotbotLink, isMapping, type Mapping } from './dotbot-link.ts';
import type { Draft } from './draft.ts';
import { readText } from './names.ts';

const FILE_NAMES = ['', '.'].flatMap((dot) => ['yaml', 'yml', 'json'].map((end) => `${dot}install.conf.${end}`));

export function fromDotbot(repository: string): Draft | undefined {
  const configured = /^CONFIG=["']?([-\w./]+\.(?:ya?ml|json))/m.exec(textAt(join(repository, 'install')))?.[1] ?? [];
  const file = [configured, FILE_NAMES]
    .flat()
    .map((name) => join(repository, name))
    .find(entryAt);
  if (!file) return undefined;
  const commands: string[] = [];
  const draft: Draft = { layout: 'dotbot', links: [], leftOut: [], commands };
  const others = new Set<string>();
  const links: DotbotLink[] = [];
  let defaults: Mapping = {};
  for (const [directive, data] of readTasks(file).flatMap((task) => Object.entries(task))) {
    if (directive === 'defaults') defaults = isMapping(data) && isMapping(data.link) ? data.link : {};
    else if (directive === 'shell') commands.push(...[data ?? []].flat().map(commandOf));
    else if (directive === 'create') commands.push(...foldersOf(data).map(makingCommand));
    else if (directive !== 'link') others.add(directive);
    else
      for (const [to, given] of Object.entries(data ?? {})) {
        const options = { ...defaults, path: null, ...(isMapping(given) ? given : { path: given }) };
        draft.leftOut.push(...addLink(links, repository, to, options).map((why) => ({ what: to, why })));
      }
  }
  if (commands.length > 0)
    draft.leftOut.push({
      what: `${count(commands.length, 'command')} of shell and create`,
      why: 'written into the manifest as a hook that is commented out',
    });
  for (const what of others)
    draft.leftOut.push({
      what,
      why: what === 'clean' ? '"envshim sync --prune" takes old links away' : 'a plugin; a hook can do its work',
    });
  return { ...draft, links: gathered(links, repository) };
}

function readTasks(file: string): Mapping[] {
  const lineCounter = new LineCounter();
  // Like dotbot, it lets the last of two equal keys count.
  const document = parseDocument(readText(file), { lineCounter, merge: true, uniqueKeys: false, prettyErrors: false });
  const refusal = (cause: string, offset = 0): Refusal =>
    new Refusal(`${shown(file)}:${lineCounter.linePos(offset).line}: ${cause}`, 'mend it, so that dotbot can read it');
  const [error] = document.errors;
  if (error) throw refusal(`not valid YAML: ${error.message}`, error.pos[0]);
  let tasks: unknown;
  try {
    tasks = document.toJS() ?? [];
  } catch (error) {
    throw refusal(`not valid YAML: ${describeError(error)}`);
  }
  if (!Array.isArray(tasks)) throw refusal('not a list of tasks');
  const odd = tasks.findIndex((task) => !isMapping(task) || !isMapping(task.link ?? {}));
  if (odd < 0) return tasks;
  const node = document.getIn([odd], true);
  throw refusal('expected a task, as in "- link: {~/.vimrc: vimrc}"', isNode(node) ? node.range?.[0] : 0);
}

function commandOf(step: unknown): string {
  return String(isMapping(step) ? step.command : [step].flat()[0]);
}

function foldersOf(data: unknown): string[] {
  return [data ?? []].flat().flatMap((item) => (isMapping(item) ? Object.keys(item) : String(item)));
}

function makingCommand(folder: string): string {
  return `mkdir -p -- "${folder.replace(/["`\\]|\$(?![\w{])/g, '\\$&').replace(/^~(?=\/|$)/, '$HOME')}"`;
}
