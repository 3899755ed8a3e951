// A desktop with no way in still starts its menu through PATH, so a shim there reaches what the menu starts.

import { LIVE_DESKTOPS } from '../../launch/config/settings.ts';
import { hasShimFirst, targetOf } from '../../machine/programs.ts';
import { desktopsToShim } from './desktops.ts';

const MENUS = ['rofi', 'wofi', 'fuzzel', 'dmenu_run'];

export function installedMenus(): string[] {
  return MENUS.filter((name) => targetOf(name));
}

export function menusWithoutShim(): string[] {
  return installedMenus().filter((name) => !hasShimFirst(name));
}

export function menusToOffer(): string[] {
  return desktopsToShim().every((name) => LIVE_DESKTOPS.includes(name)) ? [] : menusWithoutShim();
}
