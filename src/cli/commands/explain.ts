import { explainLaunch } from '../../diagnose/explanation.ts';
import type { Options } from '../catalogue.ts';
import { colours, say, sayJson } from '../output.ts';
import { sections } from '../reports/explain.ts';

export default async function explain({ operands: [name], reveal, json }: Options): Promise<number> {
  const explanation = await explainLaunch(name, reveal ?? false);
  if (json) sayJson(explanation);
  else
    say(
      sections(explanation)
        .map(([title, ...lines]) => [colours.bold(title), ...lines].join('\n'))
        .join('\n\n'),
    );
  return explanation.search?.target === null || explanation.warnings.some(({ fatal }) => fatal) ? 1 : 0;
}
