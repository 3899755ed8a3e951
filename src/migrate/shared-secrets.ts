// A secret from a file that others could read goes where any value goes. That folder often ends up in a repository.

import { toText } from '../hosts/node/bytes.ts';
import type { Advice } from '../install/shims/login-advice.ts';
import type { Bytes } from '../launch/base/system.ts';
import { places, shown } from '../user/places.ts';
import { mask } from '../user/secrets.ts';
import type { Migration } from './migration.ts';
import { isThere } from './moving/destinations.ts';
import type { Item } from './reading/item.ts';

export function adviseOnSecrets({ proposal: { destinations }, files }: Migration): Advice[] {
  const advice = new Map<Bytes, Advice>();
  for (const [item, destination] of destinations) {
    if (destination === 'localFile' || isThere(item, files)) continue;
    for (const name of [...item.sets].filter((each) => spellsOutSecret(item, each))) {
      // The local file is read after the env file, so a line that builds on the name has to go along.
      const isAlone = ![...destinations].some(([{ reads }, to]) => to === 'envFile' && reads.has(name));
      advice.set(name, {
        problem: `${name} looks secret, so do not share ${shown(places()[destination])} with it inside`,
        remedy:
          destination === 'envFile' && isAlone
            ? `run: envshim set --local ${name}="$(envshim get ${name})" && envshim unset ${name}`
            : 'move it, and any line that builds on it, with "envshim edit local"',
      });
    }
  }
  return [...advice.values()];
}

/** A path, a reference and a command only say where a secret is. */
function spellsOutSecret({ plain, node }: Item, name: Bytes): boolean {
  const value = plain
    ? plain.filter((part) => typeof part === 'string').join('')
    : (new RegExp(`\\b${name}[= ]["']?([^\\s"'$\`(\\]]*)`).exec(node.text)?.[1] ?? '');
  return !/^[~/]/.test(value) && mask(name, toText(value)) !== toText(value);
}
