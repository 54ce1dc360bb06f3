#!/bin/sh
# Shows a clock in big digits on the whole panel. lcd sends only the characters that have changed.
while date +%H:%M; do
  sleep 1
done | lcd print --big --align center
