// The names are few and nest, so that entries, repositories and the user's own files keep meeting.

import fc from 'fast-check';

export const REPOSITORIES = ['dotfiles', 'work'];
export const SOURCE_FILES = ['a', 'b', 'tree/a', 'tree/b', 'tree/sub/a'];
const SOURCE_FOLDERS = ['tree', 'tree/sub'];
const PLACES = ['p', 'p/a', 'p/sub', 'p/sub/a', 'q', 'q/a', '.bashrc'];
export const GROUPS = ['one', 'two'];

const place = fc.constantFrom(...PLACES);
const to = place.map((path) => `~/${path}`);
const as = fc.constantFrom(undefined, undefined, 'copy', 'hardlink');
const repository = fc.constantFrom(REPOSITORIES[0], REPOSITORIES[0], ...REPOSITORIES);
const policy = fc.constantFrom('backup', 'backup', 'skip', 'abort');

const group = fc.constantFrom(undefined, undefined, ...GROUPS);
/** After how many operations on files the run is killed. Null lets it finish. */
const killed = fc.oneof({ weight: 6, arbitrary: fc.constant(null) }, { weight: 1, arbitrary: fc.nat(6) });

const entry = fc.oneof(
  fc.record({ source: fc.constantFrom(...SOURCE_FILES), to, as, group }),
  fc.record({ source: fc.constantFrom(...SOURCE_FOLDERS), to, group }),
  fc.record({ source: fc.constantFrom(...SOURCE_FOLDERS), to, as, group, each: fc.constant(true) }),
);

const sync = {
  repository,
  policy,
  /** Null keeps the manifest as it is. */
  links: fc.option(fc.array(entry, { maxLength: 3 })),
  flags: fc.constantFrom([], [], ['--prune'], ['--prune'], ['--clean'], ['one'], ['one', '--prune']),
  killed,
};

const event = fc.oneof(
  weighted(8, 'sync', sync),
  weighted(1, 'editCopy', { nth: fc.nat(5) }),
  weighted(1, 'editSource', { repository, source: fc.constantFrom(...SOURCE_FILES) }),
  weighted(1, 'replaceSource', { repository, source: fc.constantFrom(...SOURCE_FILES) }),
  weighted(1, 'delete', { nth: fc.nat(5) }),
  weighted(2, 'adopt', { repository, nth: fc.nat(7), yes: fc.constantFrom(false, false, true), killed }),
  weighted(2, 'restore', { nth: fc.nat(5) }),
  weighted(1, 'restoreRegardless', { nth: fc.nat(2), policy, killed }),
  weighted(1, 'writeAnew', { place }),
  weighted(2, 'adoptWhatIsInTheWay', {
    repository,
    source: fc.constantFrom(...SOURCE_FILES),
    place,
    as,
    policy,
    killed,
  }),
  weighted(1, 'setup', {}),
);

export const stories = fc.record({
  files: fc.uniqueArray(fc.record({ place, kind: fc.constantFrom('file', 'folder', 'link') }), {
    maxLength: 4,
    selector: (file) => file.place,
  }),
  events: fc.array(event, { minLength: 1, maxLength: 10, size: 'max' }),
});

function weighted(weight, kind, fields) {
  return { weight, arbitrary: fc.record({ kind: fc.constant(kind), ...fields }) };
}
