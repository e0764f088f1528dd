#!/bin/sh
# Kills a study's program once standard input closes. See watchdog.rs.
trap '' HUP INT QUIT TERM
marker=$1 group='' detached=''
while read -r first rest; do group=$first detached=$rest; done

[ -z "$group" ] || kill -s KILL -- "-$group"
for process in $detached; do
  id=${process%:*}
  read -r status <"/proc/$id/stat" || continue
  # The time of birth tells the process from a later one with its id.
  # shellcheck disable=SC2086
  set -- ${status##*) }
  [ "${20}" != "${process#*:}" ] || kill -s KILL "$id"
done
# The marker finds those that the study had not seen yet. They may start more meanwhile.
for _ in 1 2 3 4 5 6 7 8 9 10; do
  files=$(grep -lF "$marker" /proc/[0-9]*/environ)
  [ -n "$files" ] || break
  for file in $files; do
    id=${file#/proc/}
    kill -s KILL "${id%/environ}"
  done
done
