#!/bin/sh
# A lived-in scratch HOME moves in, which is deleted afterwards.
set -eu
package_bin=$(cd "$(dirname "$0")/../bin" && pwd)
node_bin=$(dirname "$(command -v node)")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch/.local/bin" "$scratch/tools"
ln -s "$package_bin/envshim" "$node_bin/node" "$scratch/tools"

step() {
  printf '\n$ %s\n' "$1"
  env -i HOME="$scratch" SHELL=/bin/bash TERM="${TERM-}" PATH="$scratch/.local/bin:/usr/bin:/bin:$scratch/tools" /bin/sh -c "$1"
}

cat > "$scratch/.profile" <<'END'
# Where programs keep their things
export XDG_DATA_HOME="$HOME/.local/share"
export CARGO_HOME="$XDG_DATA_HOME/cargo"

if [ -d "$HOME/.local/bin" ]; then
    PATH="$HOME/.local/bin:$PATH"
fi
[ -n "$BASH_VERSION" ] && . ~/.bashrc
END
cat > "$scratch/.bashrc" <<'END'
alias ll='ls -l'
export HISTSIZE=5000
export EDITOR=nano
END

step 'envshim migrate --yes'
step 'envshim list'
printf '\nAn edit reaches a shell that is open:\n'
step 'printf "%s\n" "envshim set EDITOR=nvim" "echo \$EDITOR" | PS1="bash> " setsid -w bash -i 2>&1 | grep -v -e "job control" -e "process group"'
printf '\nA shim gives it to any other program:\n'
step 'envshim add printenv'
step 'printenv EDITOR'
printf '\nThe program starts even when the script is broken:\n'
step 'echo "exit 3" >> ~/.config/envshim/script'
step 'printenv EDITOR'
