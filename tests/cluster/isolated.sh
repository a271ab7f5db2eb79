#!/usr/bin/env bash
# isolated.sh COMMAND...: runs the command on node1 of two hosts, which are network namespaces joined by a veth pair.
# They, their processes and their files in /run exist only for the command, and the kernel removes them however it ends.
set -euo pipefail
export PATH=$PATH:/usr/sbin:/sbin

if (($$ != 1)); then
  apart=(unshare --net --uts --ipc --pid --fork --kill-child --mount-proc)
  if ((EUID != 0)) || ! "${apart[@]}" ip link add one type veth peer name two; then
    echo "This needs root, namespaces and veth."
    exit 77
  fi
  # Not the variables of a job or a site's MPI, which would lead out of here.
  exec "${apart[@]}" env --ignore-environment PATH="$PATH" LD_LIBRARY_PATH="${LD_LIBRARY_PATH:-}" "$0" "$@"
fi

mount -t tmpfs -o mode=755 none /run
mount -t tmpfs none /dev/shm
mount -t sysfs sysfs /sys # where UCX looks for network devices
printf '%s\n' "127.0.0.1 localhost" "192.0.2.1 node1" "192.0.2.2 node2" >/run/hosts
mount --bind /run/hosts /etc/hosts
hostname node1
touch /run/node2-name
unshare --uts=/run/node2-name hostname node2

ip netns add node2
ip link add wire type veth peer name wire netns node2
ip address add 192.0.2.1/24 dev wire
ip -netns node2 address add 192.0.2.2/24 dev wire
for device in lo wire; do
  ip link set "$device" up
  ip -netns node2 link set "$device" up
done
# The kernel reports a link as running up to a second later, and until then UCX passes it over.
until [[ $(ip link show wire) == *"state UP"* && $(ip -netns node2 link show wire) == *"state UP"* ]]; do sleep 0.1; done

# Not by exec: as process 1, the shell has to reap what the daemons leave.
HOME=/run TMPDIR=/run PYTHONDONTWRITEBYTECODE=1 "$@" && exit
