import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import type { Section } from './entries.ts';
import type { ManifestFile } from './file.ts';

/** In the order of the file, except that a group comes after those that it needs. */
export function orderByNeeds(sections: readonly Section[], file: ManifestFile): Section[] {
  const byName = new Map(sections.map((section) => [section.group, section]));
  const ordered = new Set<Section>();
  const visit = (section: Section, way: readonly Section[]): void => {
    if (ordered.has(section)) return;
    for (const [index, name] of section.needs.entries()) {
      const place = (): string => file.placeOf([...section.keys, 'needs', index]);
      const needed = byName.get(name);
      if (!needed) throw noSuchGroup(place(), name, sections);
      if (way.includes(needed)) {
        const cycle = [...way.slice(way.indexOf(needed)), needed].map(({ group }) => group).join(' needs ');
        throw new Refusal(`${place()}: a cycle of groups: ${cycle}`, 'take one of these out of "needs"');
      }
      visit(needed, [...way, needed]);
    }
    ordered.add(section);
  };
  for (const section of sections) visit(section, [section]);
  return [...ordered];
}

/** The named groups and what they need, or else everything, as far as it applies to this machine. */
export function chooseSections(
  { sections, file }: { sections: readonly Section[]; file: ManifestFile },
  names: readonly string[],
): Section[] {
  const applying = sections.filter(({ applies }) => applies);
  if (names.length === 0) return applying;
  for (const name of names) {
    const section = sections.find(({ group }) => group === name);
    if (!section) throw noSuchGroup(shown(file.path), name, sections);
    if (!section.applies)
      throw new Refusal(
        `${file.placeOf([...section.keys, 'when'])}: the group "${name}" is not for this machine`,
        'put one of the names under "when" in ENVSHIM_TAGS',
      );
  }
  const wanted = new Set<string | undefined>(names);
  for (const { group, needs } of applying.toReversed())
    if (wanted.has(group)) for (const name of needs) wanted.add(name);
  return applying.filter(({ group }) => wanted.has(group));
}

/** Of the sections that are left, those that one run can link, since no hook has to come between any two of them. */
export function nextStage(left: readonly Section[]): Section[] {
  const byName = new Map(left.map((section) => [section.group, section]));
  const stage = new Set<Section>();
  for (const section of left) {
    const needed = section.needs.flatMap((name) => byName.get(name) ?? []);
    if (needed.every((other) => stage.has(other) && !other.hooks.after && !section.hooks.before)) stage.add(section);
  }
  return [...stage];
}

function noSuchGroup(place: string, name: string, sections: readonly Section[]): Refusal {
  const known = sections.flatMap(({ group }) => group ?? []);
  return new Refusal(
    `${place}: there is no group named "${name}"`,
    known.length > 0 ? `the groups are ${known.join(', ')}` : 'list it under "groups"',
  );
}
