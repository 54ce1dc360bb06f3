#!/bin/sh
# Follows a log below a title, also when the log is rotated: log-tail.sh /var/log/syslog
set -eu
log=${1:?name the log to follow}

lcd print --row 1 --align center -- "$(basename -- "$log")"
tail -F -- "$log" | lcd print --row "2-$(lcd show | wc -l)"
