// The parts of a manifest once it is read, with every path made absolute.

import type { ShimData } from './schema.ts';

/** A group, or the top level. */
export interface Section {
  group: string | undefined;
  /** The way to it in the YAML. */
  keys: string[];
  applies: boolean;
  needs: string[];
  hooks: { before?: string; after?: string };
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
export interface LinkEntry extends Listed {
  source: string;
  destinations: { path: string; endsInSlash: boolean }[];
  as: ListedLink['as'];
  each: boolean;
  ignore: string[];
}

export interface ListedLink extends Listed {
  source: string;
  path: string;
  as: 'link' | 'copy' | 'hardlink';
  /** Source and link are both in the manifest's folder, which can then move as a whole. */
  isRelative: boolean;
}

/** Why an entry gave no links. A pattern may match on another day, but a faulty source needs mending. */
export interface Gap extends Listed {
  kind: 'no match' | 'faulty source';
  path: string;
  /** With the line and the remedy. */
  message: string;
}

export interface Expansion {
  links: ListedLink[];
  gaps: Gap[];
}
