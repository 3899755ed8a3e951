_envshim_try() {
  if [ -n "${ZSH_VERSION-}" ]; then eval '"$@"'; else command "$@"; fi 2>/dev/null || :
}
_envshim_try export 'EDITOR=vi'
_envshim_try export 'PAGER=less'
_envshim_try export 'PATH=/opt/tools/bin:@ROOT@/home/shims:@ROOT@/real:@ROOT@/tools:/usr/bin:/bin'
_envshim_try export 'STAMP=first'
_envshim_try export 'ENVSHIM_LOADED=1:1ecm4uq0gcf6n1:zsh'
_envshim_try export 'ENVSHIM_CHANGED=1:+EDITOR:PAGER:PATH:+STAMP'
_envshim_try export 'ENVSHIM_RECORD=1:{"owner":"0 @ROOT@/home/.config/envshim","login":"","targets":["zsh"],"steps":[{"name":"EDITOR","after":"1d4dv191bcg8r2"},{"name":"PAGER","before":"more","after":"0btd5c10ph7xiu"},{"name":"PATH","before":"@ROOT@/home/shims:@ROOT@/real:@ROOT@/tools:/usr/bin:/bin","list":"/opt/tools/bin:@ROOT@/home/shims:@ROOT@/real:@ROOT@/tools:/usr/bin:/bin"},{"name":"STAMP","after":"1r4lpk710cbw7a","byScript":true}]}'
unset -f _envshim_try
if [[ -o interactive ]]; then
  _envshim_hook() {
    emulate -L zsh
    if [[ -x '@ROOT@/home/.local/share/envshim/envshim' ]]; then eval "$('@ROOT@/home/.local/share/envshim/envshim' 'hook' 'zsh' '--prompt')"; fi
  }
  typeset -ga precmd_functions
  [[ " ${precmd_functions[*]} " == *' _envshim_hook '* ]] || precmd_functions+=(_envshim_hook)
fi
