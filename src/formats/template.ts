import type { Bytes } from '../launch/base/system.ts';

/** A value as any of the formats can mean it: text, and references that a launch fills in. */
export type Template = (Bytes | Reference)[];

export interface Reference {
  name: Bytes;
  branch?: { operator: string; other: Template };
}

/** What a reader makes of one statement. */
export type Statement = Taken | { line: number; skipped: string };

/** `written` is a whole line of the env file. `note` says which of two readings was taken. */
export type Taken = { line: number; name: Bytes; note?: string } & ({ value: Template } | { written: Bytes });

export function lineOf(statement: Taken): Bytes {
  return 'written' in statement ? statement.written : `${statement.name}=${spell(statement.value)}`;
}

/** The variables that a statement builds on. */
export function usedNames(statement: Taken): Bytes[] {
  if ('value' in statement) return referencedNames(statement.value);
  const { name, written } = statement;
  const referenced = [...written.matchAll(/\\[\\$]|\$\{?([A-Za-z_]\w*)/g)].flatMap(([, used]) => used ?? []);
  return written.startsWith(`${name}+=`) ? [name, ...referenced] : referenced;
}

function referencedNames(template: Template): Bytes[] {
  return template.flatMap((part) =>
    typeof part === 'string' ? [] : [part.name, ...referencedNames(part.branch?.other ?? [])],
  );
}

/** The value in the env file's syntax, as plainly as it can be written. */
export function spell(template: Template): Bytes {
  const text = template.every((part) => typeof part === 'string') ? template.join('') : undefined;
  if (text !== undefined && /[$\\"`]|^~/.test(text) && !/['\n\r]/.test(text)) return `'${text}'`;
  const spelled = spellParts(template, false);
  return /^[\w/.,:@%+=${}-]*$/.test(spelled) ? spelled : `"${spelled}"`;
}

function spellParts(template: Template, isNested: boolean): Bytes {
  const parts = template.map((part) => {
    if (typeof part !== 'string')
      return `\${${part.name}${part.branch ? part.branch.operator + spellParts(part.branch.other, true) : ''}}`;
    const escaped = part.replace(isNested ? /[\\"$`}]/g : /[\\"$`]/g, '\\$&');
    return escaped.replaceAll('\n', '\\n').replaceAll('\r', '\\r');
  });
  // The env file would take a leading "~/" for the home. This reference is always empty, and keeps it from leading.
  return parts.join('').replace(/^(?=~\/)/, '${HOME:+}');
}
