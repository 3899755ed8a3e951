import { followPage } from '../support/manual.ts';

followPage('docs/logins.md');
