import assert from 'node:assert/strict';
import { renameSync, rmSync } from 'node:fs';
import { manifest } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const REPOSITORY = ['--manifest', 'dotfiles/manifest.yaml'];
const states = (box) => box.cli('status', '--json').json.links.map(({ kind, state }) => `${kind} ${state}`);

scenario('status knows the copies and hard links of any manifest in the history', (box) => {
  box.write('dotfiles/f', 'one');
  manifest(box, 'links: [{source: f, to: [~/a, ~/b], as: copy}, {source: f, to: ~/c, as: hardlink}]');
  box.cli('sync', ...REPOSITORY).exits(0);
  assert.deepEqual(states(box), ['copy ok', 'copy ok', 'hardlink ok']);
  rmSync(box.path('dotfiles/f'));
  box.write('dotfiles/f', 'two');
  box.write('b', 'edited');
  assert.deepEqual(states(box), ['copy outdated', 'copy edited', 'hardlink outdated']);
  manifest(box, '');
  box.cli('status').exits(0);
});

scenario('many links are counted, and a moved repository gets one message', (box) => {
  for (let index = 0; index < 30; index++) box.write(`dotfiles/home/${index}`, '');
  manifest(box, 'links: [{source: home, to: ~/many, each: true}]');
  box.cli('sync', ...REPOSITORY).exits(0);
  box
    .cli('status')
    .exits(0)
    .says(/30 links in place/);
  renameSync(box.path('dotfiles'), box.path('moved'));
  assert.equal(states(box).length, 30);
  for (const { out } of [box.cli('status').exits(1), box.cli('doctor')])
    assert.equal(out.match(/is gone.* 29 more\n.*envshim sync --manifest NEW-PLACE/g)?.length, 1, out);
  box.cli('sync', '--manifest', 'moved/manifest.yaml').exits(0);
  box.cli('status').exits(0);
});

scenario('a group that was left out is no fault, unlike a link that went missing', (box) => {
  box.write('dotfiles/f', '');
  manifest(box, 'groups:\n  a: {links: [{source: f, to: ~/a}]}\n  b: {links: [{source: f, to: ~/b}]}');
  box.cli('status', ...REPOSITORY).exits(1);
  box.cli('sync', 'a', ...REPOSITORY).exits(0);
  box
    .cli('status', ...REPOSITORY)
    .exits(0)
    .says(/group b has not been synced/);
  rmSync(box.path('a'));
  box
    .cli('status', ...REPOSITORY)
    .exits(1)
    .says(/missing +~\/a/);
});

scenario('status and doctor give no all-clear for another manifest that has a new link, or a mistake', (box) => {
  box.write('dotfiles/f', 'one');
  manifest(box, 'links: [{source: f, to: ~/a}]');
  box.cli('sync', ...REPOSITORY).exits(0);
  manifest(box, 'links: [{source: f, to: [~/a, ~/b]}]\ngroups: {later: {links: [{source: f, to: ~/c}]}}');
  assert.deepEqual(states(box), ['link ok', 'link missing']);
  manifest(box, 'links: [{source: f, too: ~/a}]');
  for (const command of ['status', 'doctor'])
    box
      .cli(command)
      .exits(1)
      .says(/fail .*manifest\.yaml:2: /);
  manifest(box, 'links: [{source: f, to: ~/a}]');
  box.cli('sync', '--clean', ...REPOSITORY).exits(0);
  manifest(box, 'links: [{source: f, too: ~/a}]');
  box.cli('status').exits(0);
});
