_envshim_try() {
  if [ -n "${ZSH_VERSION-}" ]; then eval '"$@"'; else command "$@"; fi 2>/dev/null || :
}
_envshim_try export 'EDITOR=vi'
_envshim_try export 'PAGER=less'
_envshim_try export 'PATH=/opt/tools/bin:@ROOT@/home/shims:@ROOT@/real:@ROOT@/tools:/usr/bin:/bin'
_envshim_try export 'STAMP=first'
_envshim_try export 'ENVSHIM_LOADED=1:1ecm4uq0gcf6n1:bash'
_envshim_try export 'ENVSHIM_CHANGED=1:+EDITOR:PAGER:PATH:+STAMP'
_envshim_try export 'ENVSHIM_RECORD=1:{"owner":"0 @ROOT@/home/.config/envshim","login":"","targets":["bash"],"steps":[{"name":"EDITOR","after":"1d4dv191bcg8r2"},{"name":"PAGER","before":"more","after":"0btd5c10ph7xiu"},{"name":"PATH","before":"@ROOT@/home/shims:@ROOT@/real:@ROOT@/tools:/usr/bin:/bin","list":"/opt/tools/bin:@ROOT@/home/shims:@ROOT@/real:@ROOT@/tools:/usr/bin:/bin"},{"name":"STAMP","after":"1r4lpk710cbw7a","byScript":true}]}'
unset -f _envshim_try
if [[ $- == *i* ]]; then
  _envshim_hook() {
    local _envshim_status=$?
    if [[ -x '@ROOT@/home/.local/share/envshim/envshim' ]]; then eval "$('@ROOT@/home/.local/share/envshim/envshim' 'hook' 'bash' '--prompt')"; fi
    return $_envshim_status
  }
  if [[ ${PROMPT_COMMAND[*]-} == *_envshim_hook* ]]; then
    :
  elif ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)); then
    printf -v 'PROMPT_COMMAND[100]' '_envshim_hook && :'
  else
    printf -v PROMPT_COMMAND '%s\n_envshim_hook && :' "${PROMPT_COMMAND-}"
  fi 2>/dev/null || :
fi
