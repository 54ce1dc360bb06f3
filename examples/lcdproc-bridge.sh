#!/bin/sh
# Lets programs that speak only to LCDproc use the panel: lcdproc-bridge.sh [PORT]
#
# It runs LCDd on the loopback address with its text driver, which prints each frame, and pipes the
# frames to lcd. It needs the package lcdproc, and that package's own LCDd must not hold the port.
set -eu
port=${1:-13666}
size=$(lcd show --format json | sed 's/.*"size":"\([0-9x]*\)".*/\1/')
[ -n "$size" ] || exit 1
PATH=$PATH:/usr/sbin

drivers=/usr/lib/lcdproc/
for directory in /usr/lib/*/lcdproc/ /usr/local/lib/lcdproc/; do
  if [ -f "${directory}text.so" ]; then drivers=$directory; fi
done

# LCDd reads its config more than once, so that must be a real file.
config=$(mktemp)
trap 'rm -f "$config"' EXIT
trap 'exit 1' HUP INT TERM
printf '%s\n' '[server]' Driver=text "DriverPath=$drivers" Bind=127.0.0.1 "Port=$port" \
  ServerScreen=blank Heartbeat=off ReportLevel=1 '[text]' "Size=$size" >"$config"

# A frame is its rows between bars, with a border above and below. Each frame that differs from the
# last is passed on in one piece, after a form feed that starts the screen again.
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
