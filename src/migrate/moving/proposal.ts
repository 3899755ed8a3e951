import type { PartResult } from '../../install/setup/part.ts';
import { planShell } from '../../install/setup/shell.ts';
import type { Run } from '../../plan/history.ts';
import type { Plan } from '../../plan/plan.ts';
import type { Item } from '../reading/item.ts';
import { type Decisions, decide, type Facts } from './decide.ts';
import type { Destination, Files } from './destinations.ts';
import { type Rewrite, rewrite } from './rewrite.ts';

/** One way to move a home in. */
export interface Proposal {
  decisions: Decisions;
  destinations: Map<Item, Destination>;
  files: Rewrite[];
}

export const NOTHING_MOVED: Proposal = { decisions: new Map(), destinations: new Map(), files: [] };

export function propose(items: readonly Item[], facts: Facts, files: Files, takenBack: Decisions): Proposal {
  const decisions = decide(items, facts, takenBack);
  return { decisions, ...rewrite(items, decisions, files, (name) => facts.exported.has(name)) };
}

/** The files, and then the hook's lines in them. */
export function planProposal(plan: Plan, { files }: Proposal, history: readonly Run[]): PartResult {
  for (const { place, content, attributes } of files) plan.write(plan.locate(place), content, attributes);
  return planShell(plan, history);
}
