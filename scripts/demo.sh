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

step 'SHELL=/bin/bash envshim setup shell --yes'
printf '\nAn edit reaches a shell that is open:\n'
step 'printf "%s\n" "envshim set EDITOR=nvim" "echo \$EDITOR" | PS1="bash> " setsid -w bash -i 2>&1 | grep -v -e "job control" -e "process group"'
printf '\nA shim gives it to any other program:\n'
step 'envshim add printenv'
step 'printenv EDITOR'
printf '\nThe program starts even when the script is broken:\n'
step 'echo "exit 3" >> ~/.config/envshim/script'
step 'printenv EDITOR'
