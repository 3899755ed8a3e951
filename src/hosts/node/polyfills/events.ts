import events from 'node:events';

export const { EventEmitter, on, once, setMaxListeners } = events;

/** Missing from Node 19 to 20.4. */
export const addAbortListener =
  events.addAbortListener ??
  ((signal: AbortSignal, listener: () => void): void => {
    if (signal.aborted) queueMicrotask(listener);
    else signal.addEventListener('abort', listener, { once: true });
  });
