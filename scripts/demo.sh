#!/bin/sh
# A lived-in scratch HOME moves in, which is deleted afterwards.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
node_bin=$(dirname "$(command -v node)")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -R "$root/scripts/sample/home/." "$scratch"
mkdir -p "$scratch/.local/bin" "$scratch/tools"
ln -s "$root/bin/envshim" "$node_bin/node" "$scratch/tools"
path=/usr/bin:/bin:$scratch/tools

at_home() {
  env -i HOME="$scratch" SHELL=/bin/bash TERM="${TERM-}" PATH="$path" "$@"
}

step() {
  printf '\n$ %s\n' "$1"
  at_home /bin/sh -c "$1"
}

step 'envshim migrate --yes'
printf '\nIn a new terminal, an edit counts at the next prompt:\n'
printf '%s\n' "PS1='\n$ '" >> "$scratch/.bashrc"
printf '%s\n' 'envshim list' 'envshim set EDITOR=nvim' 'echo $EDITOR' |
  at_home setsid -w bash -i 2>&1 | grep -v -e 'job control' -e 'process group'
printf '\nA shim gives it to any other program:\n'
# As after a login, whose profile has put the shims' folder first.
path=$scratch/.local/bin:$path
step 'envshim add printenv'
step 'printenv EDITOR'
printf '\nThe program starts even when the script is broken:\n'
step 'echo "exit 3" >> ~/.config/envshim/script'
step 'printenv EDITOR'
