#!/bin/sh
# Runs a command in which the tests give envshim the distribution's own Node, while `node` stays what it was.
# The packages are only unpacked, since they conflict with a newer nodejs. It takes root, for a mount namespace.
set -eu
unpacked=$(cd "$(dirname "$0")/.." && pwd)/build/debian-node

if [ ! -d "$unpacked" ]; then
  apt-get update -qq
  library=$(apt-cache search --names-only '^libnode[0-9]+$' | cut -d ' ' -f 1 | sort -V | tail -n 1)
  version=$(apt-cache show --no-all-versions "$library" | sed -n 's/^Version: //p')
  needed=$(apt-cache depends --important "$library" | sed -n 's/^ *Depends: \([a-z]\)/\1/p')
  missing=$(for package in $needed; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || echo "$package"
  done)
  rm -rf "$unpacked.new"
  mkdir -p "$unpacked.new"
  (
    cd "$unpacked.new"
    apt-get -qq -o APT::Sandbox::User=root download "nodejs=$version" "$library" $missing
    for deb in *.deb; do dpkg-deb --extract "$deb" . && rm "$deb"; done
  )
  mv "$unpacked.new" "$unpacked"
fi

# This Node finds its library, and some of its built-in modules, only at their installed paths.
TEST_NODE=$unpacked/usr/bin/node exec unshare -m sh -ec '
  for folder in /usr/share "/usr/lib/$(gcc -print-multiarch)"; do
    mount -t overlay -o "ro,lowerdir=$0$folder:$folder" overlay "$folder"
  done
  echo "envshim runs on Node $("$TEST_NODE" -p process.version)"
  exec "$@"' "$unpacked" "$@"
