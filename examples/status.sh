#!/bin/sh
# Shows a status screen on a 20x4 panel. Run it every minute with this crontab line:
#
#   * * * * * /usr/share/doc/lcd/examples/status.sh
#
# Each command below changes only its own part of the screen. If you remove one, another script can
# use that part.
set -eu

lcd print --row 1 --align justify -e "$(hostname)\t$(date +%H:%M)"
lcd print --row 2 "Load $(cut -d ' ' -f 1-3 /proc/loadavg)"
lcd bar --row 3 --label Memory "$(free | awk '/^Mem:/ { print 100 * $3 / $2 }')"
lcd bar --row 4 --label 'Disk   ' "$(df --output=pcent / | tail -n 1)"
