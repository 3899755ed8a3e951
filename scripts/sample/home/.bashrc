alias ll='ls -l'
export HISTSIZE=5000
export EDITOR=nano
