import { once } from 'node:events';

/** With these, sway needs no screen and no keyboard. */
export const HEADLESS = { WLR_BACKENDS: 'headless', WLR_RENDERER: 'pixman', WLR_LIBINPUT_NO_DEVICES: '1' };

/** Starts a server that prints its address when it is ready. */
export async function startServer(box, argv) {
  const server = box.start(argv, { stdio: ['ignore', 'pipe', 'ignore'] });
  const [line] = await once(server.stdout, 'data');
  return { server, address: String(line).trim() };
}

export async function startDisplay(box) {
  const { server, address } = await startServer(box, [
    'Xvfb',
    '-displayfd',
    '1',
    '-nolisten',
    'tcp',
    '-nolisten',
    'unix',
  ]);
  return { server, display: `:${address}` };
}
