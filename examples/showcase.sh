#!/bin/sh
# Draws the picture at the top of the README on a 20x4 panel. To regenerate the picture, run:
#
#   LCD_SIM=20x4 examples/showcase.sh && lcd --sim=20x4 show --format svg > docs/showcase.svg
set -eu

lcd init
lcd print --row 1-2 --align justify -e 'Küche 21.5°C\t♥\nBackup done ✓\t03:15'
lcd print --row 3 'Load ▁▂▃▅▇▅▃▂▁▂▃▅▃▂▁'
lcd bar --row 4 --label Disk 62
