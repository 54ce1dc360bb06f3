#!/bin/sh
# Keeps a page of `lcd watch --dir` as a file, for what is too slow to run at each turn:
#
#   0 * * * * root /usr/share/doc/lcd/examples/cron-page.sh /etc/lcd.d/50-logs /var/log
set -eu
page=${1:?name the page} directory=${2:?name a directory to measure}

# A hidden file is no page, and the move replaces the page in one step.
draft=$(dirname -- "$page")/.$(basename -- "$page")
size=$(du -sh -- "$directory" | cut -f 1)
printf '%s\n' "$(basename -- "$directory")" "$size at $(date +%H:%M)" >"$draft"
chmod 644 -- "$draft"
mv -- "$draft" "$page"
