// Before 20.10, `writeFileSync` silently ignores `flush`, and a power cut could leave an empty file.

import type { Mode, PathOrFileDescriptor } from 'node:fs';

type Options = { mode?: Mode; flag?: string; flush?: boolean };

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);

if (major < 20 || (major === 20 && minor < 10)) {
  // `require`, so that a newer Node pays nothing.
  const fs: typeof import('node:fs') = require('node:fs');
  const write = fs.writeFileSync;
  const writeFileSync = (path: PathOrFileDescriptor, data: string | Buffer, options?: Options): void => {
    if (!options?.flush) {
      write(path, data, options);
      return;
    }
    const descriptor = typeof path === 'number' ? path : fs.openSync(path, options.flag ?? 'w', options.mode);
    try {
      write(descriptor, data, options);
      fs.fsyncSync(descriptor);
    } finally {
      if (descriptor !== path) fs.closeSync(descriptor);
    }
  };
  Object.assign(fs, { writeFileSync });
  require('node:module').syncBuiltinESMExports();
}
