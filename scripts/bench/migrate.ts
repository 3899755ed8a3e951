import { COMMAND } from '../build/places.ts';
import { homeWithNode } from './commands.ts';
import { type Contender, printTable, race } from './measure.ts';

const USUAL_PARAGRAPHS = 20;

/** Ten lines with three variables, one of them under a condition. */
function paragraph(at: number): string {
  return `# Tool ${at}
export TOOL${at}_HOME="$HOME/tools/${at}"
export TOOL${at}_CACHE="$TOOL${at}_HOME/cache"
if [ -d "$HOME" ]; then
  export TOOL${at}_MODE=fast
  alias t${at}='tool${at} --quiet'
fi
tool${at}_help() { echo "tool ${at}"; }
alias h${at}=tool${at}_help

`;
}

/** A dry run starts as many shells as a real one. */
export function compareMigrations(): void {
  const migrating = (paragraphs: number): Contender => {
    const bashrc = Array.from({ length: paragraphs }, (_, at) => paragraph(at)).join('');
    const { env } = homeWithNode({ '.bashrc': bashrc, '.profile': 'PATH="$HOME/bin:$PATH"\n. ~/.bashrc\n' });
    const name = `${paragraphs * 10} lines, ${paragraphs * 3} variables`;
    return { name, argv: [COMMAND, 'migrate', '--dry-run'], env: { ...env, SHELL: '/bin/bash' } };
  };
  printTable('`envshim migrate`', race([migrating(USUAL_PARAGRAPHS), migrating(10 * USUAL_PARAGRAPHS)], 3, 1));
}
