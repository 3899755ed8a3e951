// Real shells say whether a proposal changes anything.

import { dirname } from 'node:path';
import type { Run } from '../../plan/history.ts';
import { Plan } from '../../plan/plan.ts';
import { places } from '../../user/places.ts';
import { DESTINATIONS } from '../moving/destinations.ts';
import { NOTHING_MOVED, type Proposal, planProposal } from '../moving/proposal.ts';
import type { Home } from '../reading/home.ts';
import type { Item } from '../reading/item.ts';
import { type Baseline, compare, type Difference } from './compare.ts';
import { inCopyOfHome, REAL_HOME } from './copy-of-home.ts';
import { type Account, type Look, look } from './ways-in.ts';

export class Judge {
  private readonly account: Account;
  private readonly home: Home;
  private readonly history: readonly Run[];
  private readonly real: Baseline;
  /** The copy of the home with no move in it. It is tried only if it is needed. */
  private unmoved: Baseline | undefined;
  private hasTriedCopy = false;

  constructor(account: Account, home: Home, history: readonly Run[], real: Baseline) {
    this.account = account;
    this.home = home;
    this.history = history;
    this.real = real;
  }

  /** A copy is not quite the home, and `setup` has an effect too. So where the real home differs, a copy is the measure. */
  async objectionsTo(proposal: Proposal): Promise<Difference[]> {
    if (proposal.files.length === 0) return [];
    const after = await this.tryInCopy(proposal);
    if (!this.unmoved && compare(this.real, after).length === 0) return [];
    if (!this.unmoved) {
      const [before, again] = await Promise.all([this.tryInCopy(NOTHING_MOVED), this.tryInCopy(NOTHING_MOVED)]);
      this.unmoved = { ...this.real, before, noise: [before, again] };
    }
    return compare(this.unmoved, after);
  }

  /** What the real home no longer gives, now that the proposal is carried out. `given` came from envshim's files before. */
  async verify(proposal: Proposal, given: (name: string) => boolean): Promise<Difference | undefined> {
    const after = await this.lookAtRealHome(proposal);
    const objections = (baseline: Baseline): Difference[] =>
      compare(baseline, after).filter(({ name }) => !given(name));
    if (objections(this.real).length === 0) return undefined;
    return objections({ ...this.real, noise: [after, await this.lookAtRealHome(proposal)] })[0];
  }

  /** Some tools note their own path at each start, as pyenv does. So the last start has to be one in the real home. */
  async settle(): Promise<void> {
    if (this.hasTriedCopy) await this.lookAtRealHome(NOTHING_MOVED);
  }

  private lookAtRealHome(proposal: Proposal): Promise<Look> {
    this.hasTriedCopy = false;
    return look(this.account, REAL_HOME, this.linesInForce(proposal));
  }

  private tryInCopy(proposal: Proposal): Promise<Look> {
    this.hasTriedCopy = true;
    const plan = new Plan(0, this.history, async () => 'abort');
    planProposal(plan, proposal, this.history);
    const paths = [
      ...this.home.sources.map(({ path }) => path),
      ...this.home.items.flatMap(({ watches }) => watches),
      ...DESTINATIONS.map((each) => places()[each]),
      ...plan.steps.map(({ path }) => path),
      dirname(places().state),
    ];
    return inCopyOfHome(plan.disk, paths, (copy) => look(this.account, copy, this.linesInForce(proposal)));
  }

  private linesInForce({ decisions }: Proposal): Item[] {
    return this.home.items.filter((item) => decisions.get(item)?.outcome !== 'moved');
  }
}
