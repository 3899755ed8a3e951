/** The name that `typed` is most likely a slip for, or that is a slip for it. */
export function similarName(typed: string, names: readonly string[]): string | undefined {
  const mostSlips = typed.length > 5 ? 2 : typed.length > 2 ? 1 : 0;
  return names
    .filter((name) => name !== typed)
    .map((name) => ({ name, slips: slipsBetween(typed.toUpperCase(), name.toUpperCase(), mostSlips) }))
    .filter(({ slips }) => slips <= mostSlips)
    .sort((a, b) => a.slips - b.slips)[0]?.name;
}

/** Letters that are missing, extra, wrong or swapped. Counting stops beyond `most`. */
function slipsBetween(a: string, b: string, most: number): number {
  if (a === b) return 0;
  if (a[0] === b[0]) return slipsBetween(a.slice(1), b.slice(1), most);
  if (most === 0) return 1;
  const after = (inA: number, inB: number): number => 1 + slipsBetween(a.slice(inA), b.slice(inB), most - 1);
  const isSwap = a[0] === b[1] && a[1] === b[0];
  return Math.min(after(1, 0), after(0, 1), after(1, 1), isSwap ? after(2, 2) : Infinity);
}
