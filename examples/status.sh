#!/bin/sh
# Shows a status screen on two or four rows. Run it every minute with this crontab line:
#
#   * * * * * /usr/share/doc/lcd/examples/status.sh
#
# Each command below changes only its own part of the screen. If you remove one, another script can
# use that part.
set -eu
# In another language, free would translate the word that awk looks for.
export LC_ALL=C

lcd print --row 1 --align justify -e "$(hostname)\t$(date +%H:%M)"
# With --wrap, a number that does not fit is left out, and not cut.
lcd print --row 2 --wrap "Load $(cut -d ' ' -f 1-3 /proc/loadavg)"
[ "$(lcd show | wc -l)" -ge 4 ] || exit 0
lcd bar --row 3 --label Memory "$(free | awk '/^Mem:/ { print 100 * $3 / $2 }')"
lcd bar --row 4 --label 'Disk   ' "$(df --output=pcent / | tail -n 1)"
