import { followPage } from '../support/manual.ts';

// A copy with other bytes is what an upgrade leaves. test/upgrade has a home that 0.4 really wrote.
followPage('docs/upgrading.md', {
  before: ['cd ~/.local/share/envshim && cp envshim old && echo >> old && mv old envshim && cd'],
});
