import type { Changes, Environment } from '../base/environment.ts';
import { matchListing } from '../base/listing.ts';
import type { Bytes } from '../base/system.ts';
import { findHandover } from './handover.ts';
import { RECORDS, TABLE_END, type TableSyntax } from './shells/shell.ts';

/** How a shell's exports at the script's end differ from `base`. Undefined if it never reported, and no shim did. */
export function readTable(report: Bytes, syntax: TableSyntax, base: Environment): Changes | undefined {
  if (report.endsWith(TABLE_END)) return readListing(report.slice(0, -TABLE_END.length), syntax, base);
  const entries = findHandover(report);
  return entries === undefined ? undefined : readListing(`${entries}\0`, RECORDS, base);
}

function readListing(listing: Bytes, { separator, spelling, parse }: TableSyntax, base: Environment): Changes {
  const [lines, names] = matchListing(listing, separator, spelling, base.entries);
  const table: Map<Bytes, Bytes | null> = parse(lines);
  for (const name of names) if (!table.has(name)) table.set(name, null);
  return base.differences(table);
}
