import { readFileSync } from 'node:fs';
import { isSystemdRunning } from '../../machine/systemd.ts';
import type { ManifestEdit } from '../../manifest/edit.ts';
import type { Manifest } from '../../manifest/manifest.ts';
import { STARTER_SCRIPT } from '../../package-files.ts';
import type { Run } from '../../plan/history.ts';
import type { Plan } from '../../plan/plan.ts';
import { entryAt } from '../../user/paths.ts';
import { places } from '../../user/places.ts';
import { planDesktop } from './desktop.ts';
import { planGenerator } from './generator.ts';
import type { Part, PartResult } from './part.ts';
import { planPathUnit } from './path-unit.ts';
import { planShell } from './shell.ts';

/** Plans the named parts. Unless `maySudo`, it leaves out those that need root. */
export async function planSetup(
  plan: Plan,
  { parts, maySudo, menus = [] }: { parts: readonly Part[]; maySudo: boolean; menus?: readonly string[] },
  manifest: Manifest,
  history: readonly Run[],
): Promise<{ results: PartResult[]; edit: ManifestEdit }> {
  const results: PartResult[] = [];
  let edit: ManifestEdit = { added: [], removed: [] };
  planStarterScript(plan);
  if (parts.includes('shell')) results.push(planShell(plan, history));
  if (parts.includes('desktop')) {
    const { edit: listed, ...result } = await planDesktop(plan, { manifest, history, maySudo, menus });
    results.push(result);
    edit = listed ?? edit;
  }
  if (parts.includes('systemd')) results.push(planSystemd(plan, { maySudo }));
  return { results, edit };
}

/** The path unit needs no root, so it comes even where the generator is left. */
function planSystemd(plan: Plan, { maySudo }: { maySudo: boolean }): PartResult {
  const result = planGenerator(plan, { maySudo });
  if (result.state === 'absent') return result;
  const saves = planPathUnit(plan);
  return isSystemdRunning() ? { ...result, message: `${result.message}; ${saves}` } : result;
}

function planStarterScript(plan: Plan): void {
  const { script, envFile } = places();
  if (entryAt(script) || entryAt(envFile)) return;
  plan.write(plan.locate(script), readFileSync(STARTER_SCRIPT), { mode: 0o644 }, 'a starter script');
}
