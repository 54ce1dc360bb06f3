# shellcheck shell=bash
# The shell functions under which tests/cli/manual.rs runs an example from the manual.

# Runs the real lcd, but makes it end soon and refuse text that it would clip. A failure is noted in
# the file `failures`, because the example may ignore it.
lcd() {
  local word previous='' words=() status
  for word; do
    case $previous in --for | --page | --pause | --stale) word=1ms ;; esac
    previous=$word
    [[ $word == --@(hold|scroll|best-effort) ]] || words+=("$word")
    case $word in
      print) [[ $* == *--scroll* ]] || words+=(--strict) ;;
      watch) words+=(--count 1 --page 100ms) ;;
      scroll) words+=(--interval 1ms) ;;
    esac
    if [[ $word == scroll || $word == buttons ]] && [[ $* != *--count* ]]; then words+=(--count 1); fi
  done
  command lcd "${words[@]}"
  status=$?
  # A simulated defect is there to be found.
  [[ $status == 0 || ($status == 3 && $* == *stuck=*) ]] || echo "lcd $*: status $status" >>failures
  echo "$*" >>calls
}

# Nothing but lcd runs as if by root, so an example cannot change this machine.
sudo() {
  if [[ $1 == lcd || $* == 'cp ./lcd.toml ./'* ]]; then "$@"; fi
}

tail() { if [[ $1 == -n ]]; then command tail "$@"; else echo 'Started'; fi; }
awk() { if [[ $* == */proc/net/wireless ]]; then echo 52; else command awk "$@"; fi; }
jq() { cat; }
sensor() { echo 21.5; }
ping() { echo '64 bytes from 192.0.2.1: icmp_seq=1 ttl=64 time=0.5 ms'; }
timeout() { "${@:4}"; }
rsync() { echo '32,768 25% 1.00MB/s 0:00:00'; }
curl() { echo '###### 50.0%'; }
wget() { echo '50K .......... 75% 1.00M 0s'; }
pv() { echo 100 >&2; }
dd() { cat; }
mosquitto_sub() { echo 21.5; }
command_not_found_handle() { echo "$1 is not found" >>failures; }
