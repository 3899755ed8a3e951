version: 1
shims:
  - name: app
    dir: ~/shims
links:
  - {source: gitconfig, to: ~/.gitconfig}
  - {source: inputrc, to: ~/.inputrc, as: copy}
  - source: vimrc
    to: ~/.vimrc
