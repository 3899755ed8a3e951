const MASK = '********';
const SECRET_NAME =
  /TOKEN|SECRET|PASSW(OR)?D|PASSPHRASE|CREDENTIAL|COOKIE|PRIVATE|WEBHOOK|KEYS?($|[\W_])|(^|[\W_])(PASS|PWD?|PAT|PIN|DSN|JWT|AUTH(ORIZATION)?|SESSION$)($|[\W_])/i;
/** These look secret, and are what people come to `explain` for. */
const HARMLESS_NAME = /^(SSH_AUTH_SOCK|(GDM|DESKTOP_)SESSION|PASSWORD_STORE_DIR)$/;

/** The value as it may be shown, in output that people paste into bug reports. */
export function mask(name: string, value: string): string {
  if (SECRET_NAME.test(name) && !HARMLESS_NAME.test(name)) return MASK;
  return value.replace(/(:\/\/[^\s/:@]*:)[^\s/]+@/g, `$1${MASK}@`);
}

/** For a line of unknown form: masks what follows a word that looks secret, and anything that looks like a key. */
export function maskLine(line: string): string {
  const word = [...line.matchAll(/\w+/g)].find(([name]) => mask(name, '') === MASK);
  const shown = word ? `${line.slice(0, word.index + word[0].length + 1)}${MASK}` : line;
  return mask('', shown).replace(/[\w+/=-]{32,}/g, MASK);
}
