import { once } from 'node:events';
import { connect } from 'node:net';
import { toText } from '../../hosts/node/bytes.ts';
import { mentions } from '../../launch/config/words.ts';
import { shown } from '../../user/places.ts';
import { type Evidence, type Flaw, sourceOf } from './flaw.ts';
import { whereSet } from './values.ts';

const AGENT_ADDRESS = /(AUTH|AGENT)_(SOCK|SOCKET|INFO)$/;

/** Agents' sockets that the files give, and that nothing listens on. */
export async function deadSockets(evidence: Evidence): Promise<Flaw[]> {
  const { base, given } = evidence.loaded;
  const flaws: Flaw[] = [];
  for (const [name, value] of given) {
    const [path = ''] = toText(value ?? '').split(':');
    if (!AGENT_ADDRESS.test(name) || !path.startsWith('/')) continue;
    const source = sourceOf(name, evidence);
    // Without the session's folder, the path is not the one that a login gets.
    const isGuess = !base.has('XDG_RUNTIME_DIR') && mentions(evidence[source]?.text ?? '', 'XDG_RUNTIME_DIR');
    if (isGuess || (await isListenedOn(path))) continue;
    flaws.push({
      ...whereSet(name, source, evidence),
      cause: `nothing listens on ${shown(path)}, which ${name} names`,
      remedy: 'start the agent on that socket, or delete that line',
    });
  }
  return flaws;
}

async function isListenedOn(path: string): Promise<boolean> {
  const socket = connect({ path });
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EAGAIN';
  } finally {
    socket.destroy();
  }
}
