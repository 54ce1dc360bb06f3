#!/bin/sh
# Shows the name of a log file on row 1 and its newest lines below, and keeps following the log when
# it is rotated. Usage: log-tail.sh /var/log/syslog
set -eu
log=${1:?name the log to follow}

lcd print --row 1 --align center -- "$(basename -- "$log")"
tail -F -- "$log" | lcd print --row "2-$(lcd show | wc -l)"
