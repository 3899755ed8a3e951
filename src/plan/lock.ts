import { once } from 'node:events';
import { createServer, type Server } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { realPath } from '../user/paths.ts';
import { places } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { digestOf } from './steps.ts';

const RETRY_MS = 25;
const PATIENCE_MS = 60_000;

/**
 * Lets one run at a time change files. The lock is a name in Linux's abstract socket namespace,
 * which the kernel frees when its holder dies, so it can never be stale.
 */
export async function withLock<Result>(work: () => Promise<Result>): Promise<Result> {
  const lock = await acquire(`\0envshim-${digestOf(Buffer.from(realPath(places().state)))}`);
  try {
    return await work();
  } finally {
    lock.close();
  }
}

async function acquire(path: string): Promise<Server> {
  for (let waited = 0; waited < PATIENCE_MS; waited += RETRY_MS) {
    const server = createServer((connection) => connection.destroy());
    try {
      await once(server.listen({ path }), 'listening');
      return server;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
      await sleep(RETRY_MS);
    }
  }
  throw new Refusal(
    'another envshim command has been changing files for a minute',
    'answer or stop that one, then try again',
  );
}
