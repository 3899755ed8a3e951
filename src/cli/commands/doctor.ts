import { examine } from '../../diagnose/doctor/examine.ts';
import { review } from '../../diagnose/review/review.ts';
import type { Options } from '../catalogue.ts';
import { colours, row, say, sayJson } from '../output.ts';
import { passOnStderr } from '../script-stderr.ts';

const PAINTS = { ok: colours.green, warn: colours.yellow, fail: colours.red };

export default async function doctor({ json }: Options): Promise<number> {
  const reviewed = await review();
  passOnStderr(reviewed);
  const checks = await examine(reviewed, '/etc');
  const ok = checks.every(({ status }) => status !== 'fail');
  if (json) sayJson({ ok, checks });
  else
    say(
      ...checks.map(({ name, status, message, remedy }) =>
        row(`${PAINTS[status](status.padEnd(6))}${name}`, 16, message, remedy),
      ),
    );
  return ok ? 0 : 1;
}
