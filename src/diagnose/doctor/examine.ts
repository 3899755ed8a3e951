import { manifestInUse } from '../../dotfiles/manifest-choice.ts';
import { survey } from '../../dotfiles/survey.ts';
import { type Reach, surveyReach } from '../../install/setup/reach.ts';
import { findCopies } from '../../install/shims/launcher-copies.ts';
import type { Finding } from '../../install/shims/survey.ts';
import { readManifest } from '../../manifest/manifest.ts';
import { readHistory } from '../../plan/history.ts';
import { describeError } from '../../user/refusal.ts';
import type { Review } from '../review/review.ts';
import type { Check, Facts, Result } from './check.ts';
import { checkPathUnit, checkRunningDesktops } from './live-checks.ts';
import { checkConfiguration, checkLoadTime, checkLog, checkSession } from './loading-checks.ts';
import { checkProfiles } from './profile-checks.ts';
import { checkReach } from './reach-checks.ts';
import { checkDesktop, checkLauncher, checkLoginShells, checkManifest, checkShims } from './shim-checks.ts';
import { checkRepeats, checkValues } from './value-checks.ts';

const CHECKS: Record<string, Check> = {
  launcher: checkLauncher,
  script: checkConfiguration,
  time: checkLoadTime,
  values: checkValues,
  repeats: checkRepeats,
  session: async (facts) => [...checkSession(facts), ...checkReach(facts), ...(await checkPathUnit())],
  shims: checkShims,
  manifest: checkManifest,
  desktop: async (facts) => [...checkDesktop(facts), ...(await checkRunningDesktops(facts))],
  shells: checkLoginShells,
  profiles: checkProfiles,
  log: checkLog,
};

export async function examine(reviewed: Review, etc: string): Promise<(Result & { name: string })[]> {
  const facts = await gatherFacts(reviewed, etc);
  const results: (Result & { name: string })[] = [];
  for (const [name, check] of Object.entries(CHECKS)) {
    try {
      results.push(...(await check(facts)).map((result) => ({ name, ...result })));
    } catch (error) {
      results.push({ name, status: 'warn', message: `could not be checked: ${describeError(error)}` });
    }
  }
  return results;
}

async function gatherFacts(reviewed: Review, etc: string): Promise<Facts> {
  const unreadable: string[] = [];
  const tryTo = <Value>(read: () => Value): Value | undefined => {
    try {
      return read();
    } catch (error) {
      unreadable.push(describeError(error));
      return undefined;
    }
  };
  const manifest = tryTo(() => readManifest(manifestInUse()));
  const history = tryTo(readHistory) ?? [];
  const { shims, links, unreadable: others } = await survey(manifest, history);
  const copies = findCopies(
    shims.map(({ path }) => path),
    history,
  );
  return {
    ...reviewed,
    shims,
    links,
    reach: reachOf(shims, etc),
    copies,
    history,
    unreadable: [...new Set([...unreadable, ...others])],
    etc,
  };
}

function reachOf(shims: readonly Finding[], etc: string): Reach[] {
  try {
    return surveyReach(shims, etc);
  } catch (error) {
    return [{ what: 'shell', through: null, message: `could not be checked: ${describeError(error)}` }];
  }
}
