import { isIdentifier } from '../launch/base/environment.ts';
import type { Bytes } from '../launch/base/system.ts';
import type { Statement, Template } from './template.ts';

/** The items that pam_env takes from the account, which a session has as variables. */
const ITEMS: Record<string, string> = { HOME: 'HOME', SHELL: 'SHELL', PAM_USER: 'USER' };

/** `/etc/environment`: nothing is expanded, and only a quote that opens the value counts. */
export function readEtcEnvironment(text: Bytes): Statement[] {
  return logicalLines(text).map(({ line, content }) => {
    const [, name = '', value = ''] = /^(?:export )?([^=]*)=(.*)/s.exec(content) ?? [];
    if (!isIdentifier(name)) return { line, skipped: 'pam_env does not take it for NAME=value' };
    return { line, name, value: [/^["']/.test(value) ? value.slice(1).replace(/["']$/, '') : value] };
  });
}

/** `~/.pam_environment` and `pam_env.conf`. */
export function readPamEnvironment(text: Bytes): Statement[] {
  return logicalLines(text).map(({ line, content }) => {
    const [, name = '', plain, options = ''] =
      /^(\w+)(?:=((?:.*[^ \t])?)|((?:[ \t]+(?:DEFAULT|OVERRIDE)=(?:"[^"]*"|(?!")[^ \t]*))*))[ \t]*$/s.exec(content) ??
      [];
    if (!isIdentifier(name)) return { line, skipped: 'it is neither NAME=value nor NAME DEFAULT=value' };
    const given = new Map(
      [...options.matchAll(/(DEFAULT|OVERRIDE)=("[^"]*"|[^ \t]*)/g)].map(([, key, value]) => [key, value]),
    );
    // In a plain assignment a backslash is text, except where it keeps a reference from being one.
    const written = [plain?.replace(/\\(?![$@])/g, '\\\\') ?? given.get('DEFAULT'), given.get('OVERRIDE')];
    if (plain === undefined && !written.some(Boolean))
      return { line, skipped: `it unsets ${name}, which only the script can do` };

    const [fallback, override] = written.map((value = '') => parseValue(value.replace(/^"(.*)"$/s, '$1')));
    if (!fallback || !override) return { line, skipped: `${name} uses an @{item} that only PAM knows` };
    return { line, name, value: firstNonEmpty(override, fallback) };
  });
}

/** `#` ends a line wherever it stands, and a backslash at the end joins the next one. */
function logicalLines(text: Bytes): { line: number; content: Bytes }[] {
  const lines: { line: number; content: Bytes }[] = [];
  let isOpen = false;
  text.split('\n').forEach((physical, index) => {
    if (/^[ \t]*(#|$)/.test(physical)) return;
    const [content = ''] = physical.split('#', 1);
    const continued = content === physical ? /^(.*)\\[ \t]*$/s.exec(content)?.[1] : undefined;
    const open = isOpen ? lines.at(-1) : undefined;
    if (open) open.content += continued ?? content;
    else lines.push({ line: index + 1, content: (continued ?? content).replace(/^[ \t]+/, '') });
    isOpen = continued !== undefined;
  });
  return lines;
}

function parseValue(value: Bytes): Template | undefined {
  const template: Template = [];
  for (const [whole, escaped, kind, name = ''] of value.matchAll(/\\([$@\\]?)|([$@])\{(\w+)\}|[^\\$@]+|[$@]/g)) {
    const variable = kind === '@' ? ITEMS[name] : name;
    if (typeof variable !== 'string') return undefined;
    if (!kind) template.push(escaped ?? whole);
    else if (isIdentifier(variable)) template.push({ name: variable });
  }
  return template.filter((part) => part !== '');
}

/** OVERRIDE counts unless it comes out empty, which it can only if it is references alone. */
function firstNonEmpty(override: Template, fallback: Template): Template {
  const [first, ...rest] = override;
  if (first === undefined) return fallback;
  if (fallback.length === 0 || typeof first === 'string' || rest.some((part) => typeof part === 'string'))
    return override;
  const head: Template = [{ name: first.name, branch: { operator: ':-', other: firstNonEmpty(rest, fallback) } }];
  return rest.length === 0 ? head : [...head, { name: first.name, branch: { operator: ':+', other: rest } }];
}
