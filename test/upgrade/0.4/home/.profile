umask 022
if [ -x ~/'.local/share/envshim/envshim' ]; then eval "$(~/'.local/share/envshim/envshim' hook sh)"; fi # added by envshim setup
