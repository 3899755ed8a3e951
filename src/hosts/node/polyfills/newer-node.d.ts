// The types are Node 18's, so that the type checker refuses anything newer. These are what the bundles make up for.

interface ImportMeta {
  dirname: string;
}

declare module 'fs' {
  function writeFileSync(
    path: PathLike,
    data: string | Uint8Array,
    options: { mode?: Mode; flag?: string; flush: true },
  ): void;
}
