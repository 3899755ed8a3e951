import * as v from 'valibot';

export const MANIFEST_VERSION = 1;

const text = (what: string) => v.pipe(v.string(what), v.nonEmpty(what));
const oneOrMany = (what: string) => v.union([text(what), v.array(text(what))], `${what}, or a list of them`);

const programName = v.pipe(v.string("a program's name"), v.regex(/^[^/]+$/, "a program's name, without a slash"));
const when = v.optional(
  v.pipe(
    oneOrMany('a name'),
    v.description('Only on a machine with one of these: host name, os-release ID, tag in ENVSHIM_TAGS.'),
  ),
);

const shim = v.strictObject(
  { name: programName, dir: v.optional(v.pipe(text('a folder'), v.description('Where the shim goes.'))), when },
  'name, dir and when',
);
const link = v.strictObject(
  {
    source: v.pipe(text('a path'), v.description('The real file or folder, relative to the manifest.')),
    to: v.pipe(oneOrMany('a path'), v.description('Where links to it go.')),
    when,
  },
  'source, to and when',
);
const hooks = v.strictObject(
  { before: v.optional(text('a command')), after: v.optional(text('a command')) },
  'before and after',
);

/** Each message says what is expected. `assets/manifest.schema.json` is generated from this. */
export const manifestSchema = v.strictObject(
  {
    version: v.literal(MANIFEST_VERSION, `${MANIFEST_VERSION}; a higher one needs a newer envshim`),
    shims: v.optional(v.array(v.union([programName, shim], "a program's name, or name, dir and when"), 'a list')),
    links: v.optional(v.array(link, 'a list')),
    hooks: v.optional(v.pipe(hooks, v.description('Commands for sh, run by sync in the folder of the manifest.'))),
  },
  'version, shims, links and hooks',
);

export type ManifestData = v.InferOutput<typeof manifestSchema>;
export type ShimData = NonNullable<ManifestData['shims']>[number];
