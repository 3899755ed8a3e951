import * as v from 'valibot';

export const MANIFEST_VERSION = 1;

const text = (what: string) => v.pipe(v.string(what), v.nonEmpty(what));
const oneOrMany = (what: string) => v.union([text(what), v.array(text(what))], `${what}, or a list of them`);

const programName = v.pipe(v.string("a program's name"), v.regex(/^[^/]+$/, "a program's name, without a slash"));
const when = v.optional(
  v.pipe(
    oneOrMany('a name'),
    v.description(
      'Only on a machine with one of these: host name, os-release ID or ID_LIKE, linux, processor, tag in ENVSHIM_TAGS. "!name" must not hold.',
    ),
  ),
);

const shim = v.strictObject(
  { name: programName, dir: v.optional(v.pipe(text('a folder'), v.description('Where the shim goes.'))), when },
  'name, dir and when',
);
const OCTAL = 'three octal digits, as in "600"';
/** YAML reads a bare `~` as null. */
const destination = v.nullable(text('a path'));
const link = v.strictObject(
  {
    source: v.pipe(
      text('a path'),
      v.description('The real file or folder, relative to the manifest, or a pattern with * and **.'),
    ),
    to: v.optional(
      v.pipe(
        v.union([destination, v.array(destination)], 'a path, or a list of them'),
        v.description('Where links to it go. A closing slash puts a file into that folder, and a * matches folders.'),
      ),
    ),
    beside: v.optional(v.pipe(oneOrMany('a name'), v.description('Names for links in the folder of each source.'))),
    each: v.optional(
      v.pipe(v.boolean('true or false'), v.description('Give every file below the source its own link.')),
    ),
    dots: v.optional(
      v.pipe(
        v.picklist(['marked', 'implied'], 'marked or implied'),
        v.description('marked: dot-bashrc is .bashrc. implied: each top name gets a dot.'),
      ),
    ),
    ignore: v.optional(
      v.pipe(oneOrMany('a pattern'), v.description('Files to leave out, as gitignore patterns from the source.')),
    ),
    as: v.optional(
      v.pipe(
        v.picklist(['link', 'copy', 'hardlink'], 'link, copy or hardlink'),
        v.description('What to make, for programs that replace or refuse links.'),
      ),
    ),
    through: v.optional(
      v.pipe(
        text('a command'),
        v.description('A command for sh that reads the source. What it prints becomes a copy.'),
      ),
    ),
    mode: v.optional(
      v.pipe(v.string(OCTAL), v.regex(/^0?[0-7]{3}$/, OCTAL), v.description('The mode of a copy, as in "600".')),
    ),
    optional: v.optional(v.pipe(v.boolean('true or false'), v.description('Pass over a source that is missing.'))),
    when,
  },
  'source, to, beside, each, dots, ignore, as, through, mode, optional and when',
);
const hooks = v.strictObject(
  {
    before: v.optional(text('a command')),
    after: v.optional(text('a command')),
    once: v.optional(
      v.pipe(
        text('a command'),
        v.description('Runs after the first good sync on a machine, and again when its text changes.'),
      ),
    ),
  },
  'before, after and once',
);

const contents = {
  shims: v.optional(v.array(v.union([programName, shim], "a program's name, or name, dir and when"), 'a list')),
  links: v.optional(v.array(link, 'a list')),
  hooks: v.optional(v.pipe(hooks, v.description('Commands for sh, run by sync in the folder of the manifest.'))),
};
const group = v.strictObject(
  {
    needs: v.optional(v.pipe(oneOrMany("a group's name"), v.description('The groups to sync first.'))),
    when,
    ...contents,
  },
  'needs, when, shims, links and hooks',
);

/** Each message says what is expected. `assets/manifest.schema.json` is generated from this. */
export const manifestSchema = v.strictObject(
  {
    version: v.literal(MANIFEST_VERSION, `${MANIFEST_VERSION}; a higher one needs a newer envshim`),
    ...contents,
    groups: v.optional(
      v.pipe(
        v.record(v.string(), group, 'a name for each group, as in "fonts:"'),
        v.description('Parts that "envshim sync GROUP" can set up alone.'),
      ),
    ),
  },
  'version, shims, links, hooks and groups',
);

export type ManifestData = v.InferOutput<typeof manifestSchema>;
/** What a group holds. The top level has neither `needs` nor `when`. */
export type SectionData = v.InferOutput<typeof group>;
export type LinkData = v.InferOutput<typeof link>;
export type ShimData = NonNullable<ManifestData['shims']>[number];
