import stream from 'node:stream';

export const { Duplex, PassThrough, Readable, Transform, Writable } = stream;

/** Missing from Node 19 to 19.8. */
export const getDefaultHighWaterMark =
  stream.getDefaultHighWaterMark ?? ((objectMode: boolean): number => (objectMode ? 16 : 16 * 1024));
