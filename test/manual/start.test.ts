import { followPage } from '../support/manual.ts';

followPage('docs/start.md', { home: 'lived-in', untried: [/^sudo apt install/, /^npm install/] });
