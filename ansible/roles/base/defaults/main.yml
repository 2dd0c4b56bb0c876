---
# What any box needs.
base_packages:
  - alsa-utils
  - avahi-daemon
  - jackd2
  - nodejs
  - rsync
  - supercollider-server
