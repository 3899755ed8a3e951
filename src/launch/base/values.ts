import type { Bytes } from './system.ts';

/** Whether the name alone says that a variable has colons between its entries, as PATH does. */
export function isListName(name: Bytes): boolean {
  return name.endsWith('PATH') || name.endsWith('_DIRS');
}

/** Whether `value` holds all of `earlier` as whole words or entries, as `-O2 -g` holds `-O2`, and `nvim` not `vi`. */
export function extendsValue(value: Bytes, earlier: Bytes): boolean {
  const core = earlier.replace(/^[ \t\n:;,]+/, '').replace(/(?<![ \t\n:;,])[ \t\n:;,]+$/, '');
  const isBoundary = (at: number): boolean => ' \t\n:;,'.includes(value[at] ?? '');
  if (core === '') return false;
  for (let at = value.indexOf(core); at >= 0; at = value.indexOf(core, at + 1))
    if (isBoundary(at - 1) && isBoundary(at + core.length)) return true;
  return false;
}
