#!/bin/sh
# A clock in big digits, over the whole panel. Only the cells that change are sent.
while date +%H:%M; do
  sleep 1
done | lcd print --big --align center
