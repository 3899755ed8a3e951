// Programs that a trial must not start, and what it finds in their place.

import { existsSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { STANDARD_DIRECTORIES } from '../../launch/program/search.ts';
import { shellQuote } from '../../launch/script/shells/posix.ts';
import { pathDirectories } from '../../machine/programs.ts';
import { type Trial, terminalOf } from './trial.ts';

/** Desktops, what starts them, and multiplexers. */
const STARTERS = new Set(
  `sway Hyprland hyprland start-hyprland niri niri-session river labwc wayfire dwl weston cage gamescope i3 awesome bspwm dwm
  gnome-session gnome-shell startplasma-wayland startplasma-x11 startxfce4 startx xinit sx tbsm tdm cdm uwsm dbus-run-session
  systemd-cat tmux screen zellij byobu byobu-launch byobu-launcher`.split(/\s+/),
);

/** `$real` is the program itself. What these would tell the running session must not come from a trial. */
const SPECIAL_CASES: Record<string, string> = {
  tty: 'echo "$terminal"; exit',
  uwsm: '[ "$1" != check ] || exec test "$terminal" = /dev/tty1',
  systemctl: 'case " $* " in *" is-"*|*" show"*|*" status "*|*" list-"*) exec "$real" "$@";; esac; exit 0',
  'dbus-update-activation-environment': 'exit 0',
};

export function isStarter(program: string): boolean {
  return STARTERS.has(basename(program));
}

/** Only what is installed gets one, since profiles ask. Returns the starters' names and paths. */
export function writeStandIns(trial: Trial): string[] {
  const { folder, standIns } = trial;
  const write = (path: string, ...lines: string[]): void =>
    writeFileSync(path, ['#!/bin/sh', ...lines, ''].join('\n'), { mode: 0o700 });
  const record = `/usr/bin/env -0 > ${shellQuote(folder)}/$$.env; echo "$$ \${1##*/}" >> ${shellQuote(folder)}/started`;
  write(recorderOf(trial), record);

  const directories = [...new Set([...pathDirectories(), ...STANDARD_DIRECTORIES])];
  return [...new Set([...STARTERS, ...Object.keys(SPECIAL_CASES)])].flatMap((name) => {
    const paths = directories.map((directory) => join(directory, name)).filter(existsSync);
    if (!paths[0]) return [];
    const facts = `real=${shellQuote(paths[0])} terminal=${terminalOf(trial)}`;
    write(join(standIns, name), facts, SPECIAL_CASES[name] ?? '', `set -- ${name}`, record);
    return [name, ...paths].filter((each) => /^[\w/.-]+$/.test(each));
  });
}

/** Notes its variables, and its first argument as the program that would have got them. */
export function recorderOf({ folder }: Trial): string {
  return join(folder, 'record');
}
