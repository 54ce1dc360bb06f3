#!/bin/sh
# Lets LCDproc clients use the panel. Usage: lcdproc-bridge.sh [PORT]
#
# The script runs LCDproc's server, LCDd, on the loopback address. LCDd's text driver prints each
# screen update (a frame) on stdout, and the script pipes the frames to lcd. The package lcdproc
# must be installed, and that package's own unit, lcdproc, must not be listening on the same port.
set -eu
port=${1:-13666}
size=$(lcd show --format json | sed 's/.*"size":"\([0-9x]*\)".*/\1/')
[ -n "$size" ] || exit 1
PATH=$PATH:/usr/sbin

drivers=/usr/lib/lcdproc/
for directory in /usr/lib/*/lcdproc/ /usr/local/lib/lcdproc/; do
  if [ -f "${directory}text.so" ]; then drivers=$directory; fi
done

# LCDd reads its config more than once, so the config must be a regular file and not a pipe.
config=$(mktemp)
trap 'rm -f "$config"' EXIT
trap 'exit 1' HUP INT TERM
printf '%s\n' '[server]' Driver=text "DriverPath=$drivers" Bind=127.0.0.1 "Port=$port" \
  ServerScreen=blank Heartbeat=off ReportLevel=1 '[text]' "Size=$size" >"$config"

# The text driver prints each row of a frame as |text|, with a +---+ border above and below the
# frame. This function strips the borders, and prints each frame that differs from the previous one
# with a single printf. The form feed before the frame makes lcd start again at the top row.
frames() {
  frame='' last=''
  while IFS= read -r line; do
    case $line in
      '|'*'|') line=${line#?} frame="$frame${line%?}
" ;;
      +-*)
        if [ -n "$frame" ] && [ "$frame" != "$last" ]; then printf '\f%s' "$frame"; fi
        last=${frame:-$last} frame=''
        ;;
    esac
  done
}

stdbuf -oL LCDd -f -c "$config" | frames | lcd print
