const SECRET_NAME =
  /TOKEN(?!IZ)|SECRET|PASSW(OR)?D|PASS(PHRASE|CODE)|(SSH|DB|PG|SMTP|MAIL|STORE|KEY|ADMIN|ROOT|USER)PASS($|_)|^OP_SESSION_|MNEMONIC|CREDENTIAL|COOKIE|PRIVATE|WEBHOOK|KEYS?($|[\W_])|(^|[\W_])(PASS|PWD?|PAT|PIN|PSK|CREDS|BEARER|DSN|JWT|AUTH(ORIZATION)?|SESSION$)($|[\W_])/i;
/** These look secret, and are what people come to `explain` for. */
const HARMLESS_NAME = /^(PWD|SSH_AUTH_SOCK|(GDM|DESKTOP_)SESSION|PASSWORD_STORE_DIR|GOPRIVATE)$/;

export function looksSecret(name: string): boolean {
  return name !== 'PATH' && SECRET_NAME.test(name) && !HARMLESS_NAME.test(name);
}

/** In `scheme://me:PASSWORD@host`, which a proxy's address may have without the scheme, as a token alone, or in the query. */
const PASSWORD_IN_URL =
  /:\/\/[^\s/:@]*:[^\s/]+@|(^|[\s=,;:])[\w.%\\-]+:[^\s/]+@[\w[]|:\/\/[\w-]{20,}@|[?&;][\w-]*(passw(or)?d|pwd|token|secret)=[^&;\s]/i;

export function holdsPassword(value: string | undefined): boolean {
  return value !== undefined && (value.includes('@') || value.includes('=')) && PASSWORD_IN_URL.test(value);
}
