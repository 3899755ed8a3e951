// What each command prints with --json. It is apart from the catalogue, which every command has to load.

import type { CommandName } from '../../src/cli/catalogue.ts';

/** Keys are separated by blanks. `a[]` is a list of objects, and `a.b` lies within `a`. `inner` has the keys of such an object. */
export type KeyRow = readonly [keys: string, meaning: string, inner?: string];

export interface JsonShape {
  commands: readonly (CommandName | 'init --manifest' | 'restore --list')[];
  rows: readonly KeyRow[];
}

/** A command prints the keys of every shape that names it. Those of `print` are the user's variables. */
export const JSON_SHAPES: readonly JsonShape[] = [
  {
    commands: ['set', 'unset'],
    rows: [
      ['dryRun', 'Whether this was a dry run.'],
      ['envFile', 'The path of the env file, or with `--local` of `envshim.local`.'],
      ['variables[]', 'What happened to each variable.', 'name result overridden'],
      ['warnings', 'A list of messages.'],
    ],
  },
  {
    commands: ['set', 'unset', 'reload', 'undo', 'migrate', 'import'],
    rows: [
      ['reach', 'What gets the change, or `null` if nothing was saved.', 'shells services shims desktops'],
      ['reach.stepsLeft[]', 'What you must do for a running desktop to get it.', 'problem remedy'],
    ],
  },
  {
    commands: ['list'],
    rows: [
      ['variables[]', 'The variables that your files give.', 'name value masked file line differs'],
      ['warnings', 'A list of messages.'],
    ],
  },
  {
    commands: ['why'],
    rows: [
      ['name pid value', 'The variable, the process, and its value there.'],
      ['verdict message', 'The [verdict](diagnosis.md#verdicts), and the answer in words.'],
      ['files', 'What your files give.', 'action value targets'],
      ['files.lines[]', 'The lines that give it.', 'file line text'],
      ['similar', 'A name that you may have meant.'],
      ['processes[]', 'The processes from the login down.', 'pid name value change loaded unreadable'],
      ['elsewhere[]', 'Other lines that set it.', 'kind file line text'],
      ['userManager', 'What systemd has, or `null` if it does not answer.', 'value'],
      ['trace[]', 'With `--trace`, the starts of your shell.', 'way value winner failure message'],
      ['trace[].line', 'The last line that set it there.', 'file line text'],
      ['warnings notes', 'Lists of messages.'],
    ],
  },
  { commands: ['reload'], rows: [['reloaded warnings', 'Whether it worked, and a list of messages.']] },
  {
    commands: ['setup', 'migrate', 'add', 'remove', 'sync', 'adopt', 'restore', 'undo'],
    rows: [
      ['id', 'The number of the run in `restore --list`, or `null` if it has none.'],
      ['dryRun', 'Whether this was a dry run.'],
      ['changes[]', 'The changes to files.', 'action path to reason'],
      ['sudo', 'The folders that only root can write to.'],
    ],
  },
  { commands: ['undo'], rows: [['command time', 'The command that is undone, and when it ran.']] },
  { commands: ['setup'], rows: [['parts[]', 'How far each part is set up.', 'part state message']] },
  { commands: ['setup', 'add', 'migrate'], rows: [['advice[]', 'What is left for you to do.', 'problem remedy']] },
  {
    commands: ['migrate'],
    rows: [
      ['variables[]', 'What moved, and what stayed.', 'name file line code result to reason'],
      ['diffs[]', 'The edits to your files.', 'path message patch'],
      ['problems[]', 'The files that could not be read in full.', 'file cause'],
    ],
  },
  {
    commands: ['import'],
    rows: [
      ['dryRun envFile', 'Whether this was a dry run, and the path of the env file.'],
      ['lines[]', 'What became of each line.', 'file line name result reason'],
      ['removable', 'The originals that you can delete.'],
      ['differences[]', 'The originals that give other values than the copy.', 'file reason'],
    ],
  },
  { commands: ['init', 'init --manifest'], rows: [['path written', 'The file, and whether it was written.']] },
  {
    commands: ['init --manifest'],
    rows: [
      ['layout text', 'The layout that was found, and the manifest for it.'],
      ['leftOut[]', 'What could not be carried over.', 'what why'],
    ],
  },
  {
    commands: ['doctor'],
    rows: [
      ['ok', 'Whether no check failed.'],
      ['checks[]', 'The results of [the checks](diagnosis.md#doctor).', 'name status message remedy'],
    ],
  },
  {
    commands: ['status'],
    rows: [
      ['ok', 'Whether all is in place.'],
      ['shims[]', 'The shims.', 'kind path state target inManifest problem remedy'],
      ['links[]', 'The links and copies.', 'kind path state target inManifest manifest problem remedy'],
      ['leftovers[]', 'Links that lead nowhere and are no longer listed.', 'path problem remedy'],
      ['notSynced', 'The groups that you left out. `null` stands for the top level.'],
      ['unreadable', 'A message for each manifest that cannot be read.'],
      ['reach[]', 'How your shell, desktop and services get the variables.', 'what through message remedy'],
    ],
  },
  {
    commands: ['explain'],
    rows: [
      ['search', 'How the program is found.', 'name shim target'],
      ['search.candidates[]', 'The places that were tried.', 'path verdict'],
      ['hint', 'A message if you named a variable in place of a program.'],
      ['skipped', 'Why a launch from here would not run the script.'],
      ['variables[]', 'The changes.', 'name change files kept before value present atLaunch masked'],
      ['ignoredLines[]', "The lines of the script's output that set nothing.", 'line text'],
      ['warnings[]', 'The problems.', 'file line message fatal'],
      ['steps[]', 'Where the time went.', 'step milliseconds'],
    ],
  },
  {
    commands: ['diff'],
    rows: [
      ['ok', 'Whether no file differs.'],
      ['differences[]', 'The files that do.', 'path source kind message patch'],
    ],
  },
  { commands: ['restore --list'], rows: [['runs[]', 'The history.', 'id time command manifest state']] },
  {
    commands: ['publish'],
    rows: [
      ['dryRun', 'Whether this was a dry run.'],
      ['published unset', 'The names that were set, and those that were removed.'],
      ['leftOut', 'Those that systemd refuses.'],
      ['stillSet keptByBus', 'Those that systemd also has from elsewhere, and those that D-Bus cannot unset.'],
      ['desktops', 'The running desktops that got the values.'],
    ],
  },
];
