const SECRET_NAME =
  /TOKEN|SECRET|PASSW(OR)?D|PASSPHRASE|CREDENTIAL|COOKIE|PRIVATE|WEBHOOK|KEYS?($|[\W_])|(^|[\W_])(PASS|PWD?|PAT|PIN|DSN|JWT|AUTH(ORIZATION)?|SESSION$)($|[\W_])/i;
/** These look secret, and are what people come to `explain` for. */
const HARMLESS_NAME = /^(SSH_AUTH_SOCK|(GDM|DESKTOP_)SESSION|PASSWORD_STORE_DIR)$/;

export function looksSecret(name: string): boolean {
  return name !== 'PATH' && SECRET_NAME.test(name) && !HARMLESS_NAME.test(name);
}
