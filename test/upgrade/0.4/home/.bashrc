alias l=ls
if [ -x ~/'.local/share/envshim/envshim' ]; then eval "$(~/'.local/share/envshim/envshim' hook bash)"; fi # added by envshim setup
