if test -x ~/'.local/share/envshim/envshim'; ~/'.local/share/envshim/envshim' hook fish | source; end # added by envshim setup
