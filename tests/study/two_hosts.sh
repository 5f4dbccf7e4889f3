#!/usr/bin/env bash
# Runs `python -m scoop ARGUMENTS` over two hosts joined by real ssh. Start it under
# `unshare -nmu` as root: the hosts are network namespaces, with keys and settings of their own.
set -euo pipefail
sshd="$1" python="$2"
shift 2
mount -t tmpfs none /run
mkdir /run/sshd /run/netns
hostname first

ip netns add second
ip link add near type veth peer name far netns second
ip address add 10.77.0.1/24 dev near
ip -n second address add 10.77.0.2/24 dev far
for device in lo near; do ip link set "$device" up; done
for device in lo far; do ip -n second link set "$device" up; done
printf '127.0.0.1 localhost\n10.77.0.1 first\n10.77.0.2 second\n' > hosts
mount --bind hosts /etc/hosts

# sshd needs an account to drop its privileges to.
printf 'root:x:0:0::%s:/bin/sh\nsshd:x:65534:65534::/run/sshd:/bin/false\n' "$PWD" > passwd
mount --bind passwd /etc/passwd
for key in host user; do ssh-keygen -q -t ed25519 -N '' -f "$key"; done
cat > sshd_config <<CONFIG
ListenAddress 10.77.0.2
HostKey $PWD/host
AuthorizedKeysFile $PWD/user.pub
PidFile none
StrictModes no
UsePAM no
SetEnv NUMBA_CACHE_DIR=$NUMBA_CACHE_DIR NUMBA_BOUNDSCHECK=$NUMBA_BOUNDSCHECK
CONFIG
printf '#!/bin/sh\nexec ssh -F /dev/null -i %s/user "$@"\n' "$PWD" > own_ssh
chmod +x own_ssh

ip netns exec second unshare -u sh -c 'hostname second && exec "$0" -D -e -f sshd_config' "$sshd" &
trap 'kill $!' EXIT
for _ in $(seq 50); do
    if ./own_ssh -q -oStrictHostKeyChecking=no -oUserKnownHostsFile=/dev/null second true; then break; fi
    sleep 0.2
done
"$python" -m scoop --hosts first second -n 2 --ssh-executable "$PWD/own_ssh" "$@"
