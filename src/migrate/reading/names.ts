// What belongs to one shell, and what tells how a shell was entered.

import { isReserved } from '../../launch/base/own-variables.ts';

const SHELLS_OWN =
  /^(R?PS\d|[RS]?PROMPT\w*|HIST\w*|SAVEHIST|KEYTIMEOUT|WORDCHARS|TMOUT|IGNOREEOF|IFS|ZDOTDIR|FPATH|SHELL|HOME|USER|LOGNAME|(COLOR)?TERM|GPG_TTY|LINES|COLUMNS|(WAYLAND_)?DISPLAY|XDG_(SESSION_(TYPE|ID)|RUNTIME_DIR)|DBUS_SESSION_BUS_ADDRESS|SHELLOPTS|BASH_(?!ENV$)\w+|ENVSHIM_\w+|_*fish_\w+)$/;
const OF_THE_ENTRY =
  /^(PS1|TTY|(COLOR)?TERM\w*|(WAYLAND_)?DISPLAY|SSH_(TTY|CLIENT|CONNECTION)|TMUX\w*|STY|ZELLIJ\w*|INSIDE_EMACS|NVIM\w*|VSCODE_\w+|KITTY_\w+|SWAYSOCK|DESKTOP_SESSION|XDG_(VTNR|SEAT|SESSION_\w+|CURRENT_DESKTOP)|SHLVL|(OLD)?PWD|PPID|RANDOM|(EPOCH)?SECONDS|LINES|COLUMNS|BASH_SOURCE|_*fish_(?!user_paths)\w+)$/;
/** These ask about the terminal, the shell or the moment, or start an agent. */
const ASKS_OF_THE_ENTRY =
  /^(tty|isatty|stty|tput|fgconsole|status|shopt|who|ps|pgrep|pidof|pwd|date|mktemp|xrandr|xrdb|(ssh|gpg)-agent|keychain|dbus-launch|gnome-keyring-daemon|uwsm)$/;

export function isShellsOwnName(name: string): boolean {
  return SHELLS_OWN.test(name) || isReserved(name);
}

export function tellsOfEntry(name: string): boolean {
  return OF_THE_ENTRY.test(name);
}

export function asksOfEntry(program: string): boolean {
  return ASKS_OF_THE_ENTRY.test(program);
}
