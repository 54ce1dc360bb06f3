#!/bin/sh
# Writes the size of a directory to a text file for `lcd watch --dir` to show. Use this pattern for
# a command that is too slow for lcd watch to run itself, and run the script from cron:
#
#   0 * * * * root /usr/share/doc/lcd/examples/cron-page.sh /etc/lcd.d/50-logs /var/log
set -eu
page=${1:?name the page} directory=${2:?name a directory to measure}

# Write to a hidden file, which lcd watch ignores, and then rename it. The rename is atomic, so a
# half-written file is never shown. The text has its date, because a text file is shown however old
# it is.
draft=$(dirname -- "$page")/.$(basename -- "$page")
size=$(du -sh -- "$directory" | cut -f 1)
printf '%s\n' "$(basename -- "$directory")" "$size $(date '+%d %b') at $(date +%H:%M)" >"$draft"
chmod 644 -- "$draft"
mv -- "$draft" "$page"
