// Keeps secrets out of output that people paste into bug reports.

import { toText } from '../hosts/node/bytes.ts';
import type { Environment } from '../launch/base/environment.ts';
import { looksSecret } from '../launch/base/secrets.ts';

const MASK = '********';
/** A shorter one would turn up in other values by chance. */
const SHORTEST_SECRET = 6;

const SWITCH = /^(true|false|yes|no|on|off)$/i;
/** Such a variable tells where a secret is kept. */
const PLACE_NAME = /_(FILE|DIR|SOCK)$/;

/** A path in the home, such as ~/.secrets, and the comment in Debian's .profile. No secret follows them. */
const HARMLESS_WORDS = /(?:~|\$HOME|\$\{HOME\})"?\/[\w./-]+(?![\w./=:-])|\bprivate bin\b/g;

const TOKENS = [
  /(gh[pousr]_|github_pat_|gl(pat|dt|rt|ptt)-|xox[a-z]-|xapp-|[sr]k_(live|test)_|whsec_|hv[sb]\.|ya29\.)[\w.-]{6,}/,
  /(npm_|hf_|gsk_|dop_v1_|shpat_|ops_)[A-Za-z\d]{20,}[\w=-]*/,
  /(sk-|pypi-|dckr_pat_|tskey-|AIza|SG\.|AGE-SECRET-KEY-)(?=[\w.-]*[A-Z\d])[\w.-]{20,}/,
  /A[KS]IA[A-Z\d]{16}/,
  /eyJ[\w-]+\.[\w-]+\.[\w-]*/,
];
const KEY = String.raw`[\w.-]*(?:token|secret|passw(?:or)?d|passphrase|credentials?|(?:api|access|account|secret|private)[_.-]?key|(?:\b|_|-D)(?:pass|pwd|auth))`;
const QUOTED = String.raw`"(?:\\.|[^"\\])*"|'[^']*'|\{[^}]*\}`;

/** In each, the first group leads up to a secret, and the rest is the secret. */
const SECRET_PARTS = [
  /(-----BEGIN [A-Z ]*PRIVATE KEY[A-Z ]*-----).*/gs,
  /(:\/\/[^\s/:@]*:)[^\s/]+(?=@)/g,
  /((?<![^\s=])[\w.-]+:)(?!\/\/)[^\s/:@]+(?=@[\w.-]+)/g,
  /((?<!\S)(?:-u|--(?:proxy-)?user) +[^\s:]+:)(?!\d+(?!\S))\S+/g,
  /(https?:\/\/)[\w-]{20,}(?=@)/g,
  /(hooks\.slack\.com\/services\/|discord(?:app)?\.com\/api\/webhooks\/)\S+/g,
  /(\bBearer +|\bAuthorization: *(?:Basic |token )? *)(?!Bearer )[\w.~+/=-]+/gi,
  new RegExp(String.raw`((?<![\w-]))(?:${TOKENS.map(({ source }) => source).join('|')})`, 'g'),
  ...[
    // A URL's query, a connection string, JSON, an option with its value in the next word, and any other pair.
    String.raw`([?&#](?:${KEY}|key|sig|[\w-]*signature)=)[^&\s]+`,
    String.raw`(;\s*${KEY}\s*=|^${KEY}\s*=(?=.*;))(?:${QUOTED}|[^;]+)`,
    String.raw`("${KEY}"\s*:\s*)(?:${QUOTED})`,
    String.raw`((?<!\S)--(?!no-)${KEY} +)(?:${QUOTED}|[^\s-]\S*)`,
    String.raw`((?<![\w.*?&#;-])${KEY}=)(?!\*{8}|(?:""|'')(?!\S))(?:${QUOTED}|\S+)`,
  ].map((source) => new RegExp(source, 'gi')),
];

/** The value as it may be shown: none of it under a name that looks secret, and otherwise all but its secret parts. */
export function mask(name: string, value: string): string {
  const isPlain = value === '' || SWITCH.test(value) || (PLACE_NAME.test(name) && value.startsWith('/'));
  return looksSecret(name) && !isPlain ? MASK : maskParts(value);
}

/** As `mask`, and also hides the secrets of these environments wherever another value is built from them. */
export function maskerFor(...environments: readonly Environment[]): typeof mask {
  const secrets = environments
    .flatMap((environment) => environment.names().map((name) => [name, toText(environment.get(name) ?? '')] as const))
    .flatMap(([name, value]) => (value.length >= SHORTEST_SECRET && mask(name, value) === MASK ? value : []))
    .sort((one, other) => other.length - one.length);
  return (name, value) => secrets.reduce((rest, secret) => rest.replaceAll(secret, MASK), mask(name, value));
}

/** For a line of unknown form: also masks what follows a word that looks secret, and anything that looks like a key. */
export function maskLine(line: string): string {
  const words = line.replace(HARMLESS_WORDS, (harmless) => ' '.repeat(harmless.length)).matchAll(/(?<![\w/])\w+/g);
  const word = [...words].find(([name]) => looksSecret(name));
  const isEmpty = word && /^\w+=(""|'')?$/.test(line.slice(word.index));
  const shown = word && !isEmpty ? `${line.slice(0, word.index + word[0].length + 1)}${MASK}` : line;
  return maskParts(shown).replace(/[\w+/-]{32,}=*/g, (run) => (looksRandom(run) ? MASK : run));
}

function maskParts(text: string): string {
  const hide = (whole: string, lead: string): string => (SWITCH.test(whole.slice(lead.length)) ? whole : lead + MASK);
  return SECRET_PARTS.reduce((rest, pattern) => rest.replace(pattern, hide), text);
}

/** A long path or name is made of short words. */
function looksRandom(run: string): boolean {
  return /[A-Za-z\d]{20}/.test(run) || (/\d/.test(run) && !/^\w*\//.test(run)) || /[a-z]\d+[A-Z]/.test(run);
}
