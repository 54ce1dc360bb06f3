#!/bin/bash
# Shows what MPD is playing on two rows: the title between an icon and the time, and a progress bar.
# A change of volume covers the bar for two seconds. If the config has a knob, that sets the volume.
# Of several knobs, only the one named volume does, if there is one. It needs mpc 0.34 or later.

# Prints a line for each click of a knob. Without a knob, the buttons are left to other programs.
clicks() {
  if grep -qsi '^ *\[knobs\]' "${LCD_CONFIG:-}" "${XDG_CONFIG_HOME:-$HOME/.config}/lcd.toml" /etc/lcd.toml; then
    exec lcd buttons
  fi
}

# A pattern for the names of the knobs that set the volume. The simulator refuses to turn a knob that
# the config does not have.
knob='*'
if lcd --sim=turn=volume:1 buttons --count 0 &>/dev/null; then knob=volume; fi

# Waits for a second, or for up to five clicks of the knob, and then changes the volume.
follow_knob() {
  local line change=0 time=1
  while ((${change#-} < 10)); do
    read -r -t "$time" line
    # shellcheck disable=SC2254 # $knob is a pattern
    case $?:${line,,} in
      0:$knob' right') change=$((change + 2)) ;;
      0:$knob' left') change=$((change - 2)) ;;
      0:*) ;;
      1:*) sleep 1 && break ;; # there is no knob
      *) break ;;
    esac
    time=0.05
  done
  ((change == 0)) || mpc --quiet volume "$(printf %+d "$change")"
}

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
      # Without a mixer, mpc gives -1%.
      [[ $volume == [0-9]*% ]] || volume=
      if [[ $old_volume && $volume && $volume != "$old_volume" ]]; then
        lcd bar --for 2s --row 2 --label Vol --percent "$volume" >/dev/null &
      fi
      old_volume=$volume
    fi
    follow_knob
  done < <(clicks)
}

exec lcd print --row 1-2 --scroll --align justify --stale 5s --timeout forever < <(screens)
