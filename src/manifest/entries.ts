// The parts of a manifest once it is read, with every path made absolute.

import type { LinkData, ShimData } from './schema.ts';

/** A group, or the top level. */
export interface Section {
  group: string | undefined;
  /** The way to it in the YAML. */
  keys: string[];
  applies: boolean;
  needs: string[];
  hooks: { before?: string; after?: string; once?: string };
}

export interface Listed {
  /** `file:line`, worked out only when there is something to report. */
  origin(): string;
  /** Whether `when`, its own and its group's, lets it apply to this machine. */
  applies: boolean;
  /** The group that lists it; none at the top level. */
  group: string | undefined;
}

export interface ListedShim extends Listed {
  name: string;
  directory: string | undefined;
  written: ShimData;
}

/** An item under `links`, which may stand for many links. */
export interface LinkEntry extends Listed, Form {
  source: string;
  destinations: Destination[];
  /** Names for links in the source's own folder. */
  beside: string[];
  each: boolean;
  dots: LinkData['dots'];
  ignore: string[];
  optional: boolean;
  /** How many `when`s it stands under, its own and its group's. For one destination, the most win. */
  conditions: number;
  /** The source is one of a pattern's matches. */
  isMatch: boolean;
}

/** What decides which files below a source count. */
export type Selection = Pick<LinkEntry, 'source' | 'ignore'> & Partial<Pick<LinkEntry, 'each' | 'dots' | 'isMatch'>>;

export interface Destination {
  path: string;
  endsInSlash: boolean;
}

/** What is made from a source. */
export interface Form {
  as: 'link' | 'copy' | 'hardlink';
  /** Only for a copy: the command that turns the source into its content. */
  through?: string | undefined;
  /** Only for a copy. */
  mode?: number | undefined;
}

export interface ListedLink extends Listed, Form {
  source: string;
  path: string;
  /** Source and link are both in the manifest's folder, which can then move as a whole. */
  isRelative: boolean;
  /** What `through` gave, once it has been run. */
  output?: Buffer | Error;
}

/** Why an entry gave no links. A pattern may match on another day, but a faulty source needs mending. */
export interface Gap extends Listed {
  kind: 'no match' | 'faulty source';
  path: string;
  /** With the line and the remedy. */
  message: string;
}

export interface Expansion {
  entries: LinkEntry[];
  links: ListedLink[];
  gaps: Gap[];
}
