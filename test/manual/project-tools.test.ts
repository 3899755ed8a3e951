import { followPage } from '../support/manual.ts';

followPage('docs/project-tools.md', {
  requires: ['direnv', 'python3'],
  before: ['eval "$(direnv hook bash)"'],
});
