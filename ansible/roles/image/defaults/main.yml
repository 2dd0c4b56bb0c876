---
# What makes bare Debian a system that boots on a Pi and can be reached.
image_packages:
  - ca-certificates
  - dbus
  - dosfstools
  - e2fsprogs
  - fdisk
  - firmware-brcm80211
  - initramfs-tools
  - iproute2
  - iw
  - kmod
  - less
  - libnss-myhostname
  - linux-image-rt-arm64
  - nano
  - openssh-server
  - procps
  - python3
  - raspi-firmware
  - sudo
  - systemd-resolved
  - systemd-sysv
  - systemd-timesyncd
  - tzdata
  - udev
  - wireless-regdb
  - wpasupplicant
  - zstd

# The account to log in as. It has no password.
image_user: player
