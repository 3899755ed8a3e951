/** No backslash follows a byte of the text, so none can become the second half of a double-byte character. */
export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}
