import * as v from 'valibot';
import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument, visit } from 'yaml';
import { decodeUtf8 } from '../launch/config/text.ts';
import { shorten } from '../launch/report/problem.ts';
import { shown } from '../user/places.ts';
import { describeError, Refusal } from '../user/refusal.ts';
import { readUserFile, type UserFile } from '../user/user-file.ts';
import { MANIFEST_VERSION, type ManifestData, manifestSchema, type SectionData } from './schema.ts';

type Key = string | number;

/** The manifest as YAML: read, checked against the schema, and able to say where each part stands. */
export class ManifestFile {
  readonly path: string;
  readonly file: UserFile;
  readonly document: Document;
  readonly data: ManifestData;
  /** In an 8-bit encoding, which can be carried through comments but not guessed for a path. */
  readonly isLegacy: boolean;
  private readonly lines = new LineCounter();

  constructor(path: string) {
    this.path = path;
    this.file = readUserFile(path);
    const text = decodeUtf8(this.file.text);
    this.isLegacy = text === undefined;
    // Under the failsafe schema, a program named "true" and the folder "~" are text like any other.
    this.document = parseDocument(text ?? this.file.text, {
      schema: 'failsafe',
      lineCounter: this.lines,
      prettyErrors: false,
    });
    this.checkSyntax();
    const result = v.safeParse(manifestSchema, this.plainData());
    if (!result.success) throw this.explain(result.issues);
    this.data = result.output;
  }

  /** What a group holds, or without a name the top level. */
  sectionData(group: string | undefined): SectionData | undefined {
    return group === undefined ? this.data : this.data.groups?.[group];
  }

  /** `file:line` of the part at `keys`, or of the nearest part around it. */
  placeOf(keys: readonly Key[]): string {
    const parent = this.document.getIn(keys.slice(0, -1), true);
    const key = isMap(parent)
      ? parent.items.find((pair) => isScalar(pair.key) && pair.key.value === keys.at(-1))?.key
      : undefined;
    const node = key ?? this.document.getIn(keys, true);
    return isNode(node) || keys.length === 0
      ? this.placeAt(isNode(node) ? node.range?.[0] : 0)
      : this.placeOf(keys.slice(0, -1));
  }

  private placeAt(offset = 0): string {
    return `${shown(this.path)}:${this.lines.linePos(offset).line}`;
  }

  private checkSyntax(): void {
    const [error] = this.document.errors;
    if (error) {
      const remedy = error.code === 'TAB_AS_INDENT' ? 'indent with spaces' : 'check the indentation and the quotes';
      throw new Refusal(`${this.placeAt(error.pos[0])}: not valid YAML: ${error.message}`, remedy);
    }
    visit(this.document, {
      Scalar: (_, { value, range, tag }) => {
        if (tag?.startsWith('!') && value === '')
          throw new Refusal(`${this.placeAt(range?.[0])}: YAML takes ${tag} for a tag`, `write "${tag}", in quotes`);
        if (this.isLegacy && /[\x80-\xff]/.test(String(value)))
          throw new Refusal(`${this.placeAt(range?.[0])}: not UTF-8`, 'save the file as UTF-8');
      },
    });
  }

  private plainData(): unknown {
    let data: unknown;
    try {
      data = this.document.toJS({ reviver: typed }) || { version: MANIFEST_VERSION };
    } catch (error) {
      throw new Refusal(
        `${this.placeAt()}: not valid YAML: ${describeError(error)}`,
        'quote a value that starts with *',
      );
    }
    if (!isMapping(data)) return data;
    const top = withoutBlanks(data);
    if ('version' in top) top.version = Number(top.version);
    // The schema would take a list for groups that are named 0, 1 and 2.
    if (Array.isArray(top.groups)) top.groups = 'a list';
    if (isMapping(top.groups)) {
      for (const [name, group] of Object.entries(top.groups))
        top.groups[name] = isMapping(group) ? withoutBlanks(group) : group || {};
    }
    return top;
  }

  /** A misspelt key also makes one go missing; the misspelling is the mistake to name. */
  private explain(issues: readonly v.BaseIssue<unknown>[]): Refusal {
    const mistakes = issues.flatMap((issue) => innermost(issue, []));
    const { keys, issue } = (mistakes.find((mistake) => mistake.issue.expected === 'never') ?? mistakes[0]) as Mistake;
    const name = `"${shorten(String(keys.findLast((key) => typeof key === 'string') ?? 'the manifest'))}"`;
    const place = this.placeOf(keys);
    if (issue.expected === 'never')
      return new Refusal(`${place}: unknown key ${name}`, `the keys here are ${issue.message}`);
    if (issue.input !== undefined) return new Refusal(`${place}: wrong value in ${name}`, `expected ${issue.message}`);
    return new Refusal(
      `${place}: ${name} is missing`,
      name === '"version"' ? `start with "version: ${MANIFEST_VERSION}"` : 'add it',
    );
  }
}

/** The failsafe schema knows only text. A `to` with no value must not pass for the null that stands for the home. */
function typed(key: unknown, value: unknown): unknown {
  if ((key === 'each' || key === 'optional') && /^(true|false)$/i.test(String(value)))
    return /true/i.test(String(value));
  return value ?? '';
}

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A section whose entries are all commented out is empty, not wrong. */
function withoutBlanks(mapping: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(mapping).filter(([, value]) => value !== ''));
}

interface Mistake {
  keys: Key[];
  issue: v.BaseIssue<unknown>;
}

/** Of a union's alternatives, the one that the value came closest to. */
function innermost(issue: v.BaseIssue<unknown>, outerKeys: readonly Key[]): Mistake[] {
  const keys = [...outerKeys, ...(issue.path ?? []).map(({ key }) => key as Key)];
  const inner = issue.issues?.filter(({ path }) => path) ?? [];
  return inner.length > 0 ? inner.flatMap((each) => innermost(each, keys)) : [{ keys, issue }];
}
