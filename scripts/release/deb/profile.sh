# Gives a login the variables that its account keeps in envshim: see envshim(1).
# An account that keeps none gets nothing, not even the hook at bash's prompt.
if [ -x /usr/bin/envshim ] && (
  for folder in "${ENVSHIM_CONFIG-}" "${XDG_CONFIG_HOME:+$XDG_CONFIG_HOME/envshim}" "${HOME-}/.config/envshim"; do
    for file in "$folder/env" "$folder/script"; do
      if [ -n "$folder" ] && { [ -e "$file" ] || [ -h "$file" ]; }; then exit 0; fi
    done
  done
  exit 1
); then
  eval "$(/usr/bin/envshim hook "${BASH_VERSION:+ba}sh")"
fi
