if [ -x ~/'.local/share/envshim/envshim' ]; then eval "$(~/'.local/share/envshim/envshim' hook zsh)"; fi # added by envshim setup
