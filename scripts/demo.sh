#!/bin/sh
# A real launch in a scratch HOME, which is deleted afterwards.
set -eu
package_bin=$(cd "$(dirname "$0")/../bin" && pwd)
node_bin=$(dirname "$(command -v node)")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch/.local/bin" "$scratch/tools"
ln -s "$package_bin/envshim" "$node_bin/node" "$scratch/tools"

step() {
  printf '\n$ %s\n' "$1"
  env -i HOME="$scratch" TERM="${TERM-}" PATH="$scratch/.local/bin:/usr/bin:/bin:$scratch/tools" /bin/sh -c "$1"
}

step 'envshim init'
step 'echo "export EDITOR=nvim" >> ~/.config/envshim/script'
step 'envshim add printenv'
step 'printenv EDITOR'
step 'envshim explain printenv'
printf '\nThe program starts even when the script is broken:\n'
step 'echo "exit 3" >> ~/.config/envshim/script'
step 'printenv EDITOR'
