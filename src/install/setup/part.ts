import { sudoOrDoas } from '../../machine/programs.ts';
import type { Advice } from '../shims/login-advice.ts';

export const PARTS = ['shell', 'desktop', 'systemd'] as const;
export type Part = (typeof PARTS)[number];

/** What one part of the setup comes to, once its plan is carried out. */
export interface PartResult {
  part: Part;
  /** `absent` if this machine has no such thing, and `left` if the user has yet to do some of it. */
  state: 'set up' | 'absent' | 'left';
  /** What has the variables and from when, or else why not. */
  message: string;
  advice: Advice[];
}

export function leftForRoot(part: Part, folder: string): PartResult {
  const advice = { problem: `only root can write to ${folder}`, remedy: `run: envshim setup ${part}` };
  return { part, state: 'left', message: `not set up, because it needs ${sudoOrDoas()}`, advice: [advice] };
}
