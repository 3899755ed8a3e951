// Follows the remedies that doctor prints.

import assert from 'node:assert/strict';

/** The remedy's command, with the answer that its question would get. */
export function commandIn(remedy) {
  const [, command] = /run: (.*)/.exec(remedy) ?? assert.fail(`there is no command in: ${remedy}`);
  return command.replace(/envshim (setup|sync|add).*/, '$& --yes');
}

export function warningsAmong(checks) {
  return checks.filter(({ status }) => status !== 'ok');
}
