#!/bin/sh
# The artist and the title that MPD is playing, on two rows that each scroll if they must.
# While nothing plays, the rows are blank.
exec lcd watch --row 1-2 "mpc --format '%artist%\n%title%' current"
