#!/bin/sh
# Shows the name of a log file on row 1 and its newest lines below, and keeps following the log when
# it is rotated. Usage: log-tail.sh /var/log/syslog
set -eu
log=${1:?name the log to follow}

# A syslog's line starts with the time, in one of these forms, and the host. They would fill a row.
rfc_3339='[0-9-]{10}T[0-9:.+Z-]+'
traditional='[A-Z][a-z]{2} [ 0-9][0-9] [0-9:]{8}'

lcd print --row 1 --align center -- "$(basename -- "$log")"
tail -F -- "$log" | sed -uE "s/^($rfc_3339|$traditional) [^ ]+ //" | lcd print --row 2-
