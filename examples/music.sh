#!/bin/sh
# Shows the artist and the title that MPD is playing on two rows. Each row scrolls if it is too
# long. While nothing is playing, the rows are blank.
exec lcd watch --row 1-2 "mpc --format '%artist%\n%title%' current"
