// The types are Node 18's, so that the type checker refuses anything newer. The bundles make up for this.

interface ImportMeta {
  dirname: string;
}
