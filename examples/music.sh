#!/bin/bash
# Shows what MPD is playing on two rows: the title between an icon and the time, and a progress bar.
# A change of volume covers the bar for two seconds. It needs mpc 0.34 or later.

# Writes a screen each second. While MPD does not answer, there is no text, and lcd shows --.
screens() {
  local title state time percent volume icon old_volume=
  # The carriage return changes nothing, but fails once lcd has ended.
  while printf '\r'; do
    if title=$(mpc current --format '[%artist% - ]%title%|%name%|%file%') &&
      read -r state time percent volume < <(mpc status '%state% %currenttime% %percenttime% %volume%'); then
      case $state in
        playing) icon=▶ ;;
        *) icon=⏸ ;;
      esac
      if [[ $title ]]; then
        printf '\f%s\t%s\t%s\n%s\n' "$icon" "${title//[[:cntrl:]]/ }" "$time" "$(lcd bar --stdout "$percent")"
      else
        printf '\f■ Stopped\n'
      fi
      if [[ $old_volume && $volume == *% && $volume != "$old_volume" ]]; then
        lcd bar --for 2s --row 2 --label Vol --percent "$volume" >/dev/null &
      fi
      old_volume=$volume
    fi
    sleep 1
  done
}

exec lcd print --row 1-2 --scroll --align justify --stale 5s --timeout forever < <(screens)
