/** Stands in for string-width inside yargs. The help is ASCII, and Unicode's tables take longer to load than Node. */
export default function stringWidth(text: string): number {
  return text.length;
}
