/** Under this name the launcher serves systemd. It runs after 30-systemd-environment-d-generator, and so builds on that. */
export const GENERATOR_NAME = '60-envshim';

/** Where the user manager looks for environment generators. */
export const GENERATOR_FOLDERS = ['/run', '/etc', '/usr/local/lib', '/usr/lib'].map(
  (root) => `${root}/systemd/user-environment-generators`,
);
