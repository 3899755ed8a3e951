begin
function _envshim_set
  set -qU $argv[1]; and set -eg $argv[1]; and set -qx $argv[1]; and test "$$argv[1]" = $argv[2]
  or set -gx $argv
end
_envshim_set EDITOR 'vi'
_envshim_set PAGER 'less'
_envshim_set PATH '/opt/tools/bin:@ROOT@/home/shims:@ROOT@/real:@ROOT@/tools:/usr/bin:/bin'
_envshim_set STAMP 'first'
_envshim_set ENVSHIM_LOADED '1:1ecm4uq0gcf6n1:fish'
_envshim_set ENVSHIM_CHANGED '1:+EDITOR:PAGER:PATH:+STAMP'
_envshim_set ENVSHIM_RECORD '1:{"owner":"0 @ROOT@/home/.config/envshim","login":"","targets":["fish"],"steps":[{"name":"EDITOR","after":"1d4dv191bcg8r2"},{"name":"PAGER","before":"more","after":"0btd5c10ph7xiu"},{"name":"PATH","before":"@ROOT@/home/shims:@ROOT@/real:@ROOT@/tools:/usr/bin:/bin","list":"/opt/tools/bin:@ROOT@/home/shims:@ROOT@/real:@ROOT@/tools:/usr/bin:/bin"},{"name":"STAMP","after":"1r4lpk710cbw7a","byScript":true}]}'
functions -e _envshim_set
end 2>/dev/null
if status is-interactive
  function _envshim_hook --on-event fish_prompt
    function _envshim_hook --on-event fish_prompt
      if test -x '@ROOT@/home/.local/share/envshim/envshim'
        '@ROOT@/home/.local/share/envshim/envshim' 'hook' 'fish' '--prompt' | source
      end
    end
    _envshim_hook
  end
end
