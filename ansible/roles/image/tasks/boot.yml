---
- name: Choose the services
  ansible.builtin.shell: | # noqa command-instead-of-module
    set -e
    mkdir -p /data
    systemctl enable tapehall-data.service systemd-networkd.service
    systemctl disable wpa_supplicant.service
    systemctl mask apt-daily.timer apt-daily-upgrade.timer dpkg-db-backup.timer e2scrub_all.timer \
      e2scrub_reap.service fstrim.timer sshd-keygen.service systemd-networkd-wait-online.service \
      serial-getty@ttyAMA0.service serial-getty@ttyAMA1.service
    ln -sf /run/systemd/resolve/stub-resolv.conf /etc/resolv.conf
  args:
    creates: /etc/systemd/system/apt-daily.timer

- name: Build the initramfs, which also fills the boot partition
  ansible.builtin.shell: update-initramfs -c -k "$(ls /usr/lib/modules)" && /etc/initramfs/post-update.d/z50-raspi-firmware
  environment:
    DEB_MAINT_PARAMS: configure
  args:
    creates: /boot/firmware/config.txt

- name: Add the overlays and the settings file
  ansible.builtin.shell: |
    set -e
    mkdir -p /boot/firmware/overlays
    cp /opt/tapehall/current/deploy/overlays/*.dtbo /boot/firmware/overlays/
    sed 's/$/\r/' /opt/tapehall/current/deploy/tapehall.txt >/boot/firmware/tapehall.txt
    tapehall system settings /boot/firmware /tmp/settings
    cp /tmp/settings/tapehall-hardware.txt /boot/firmware/
  args:
    creates: /boot/firmware/tapehall-hardware.txt
