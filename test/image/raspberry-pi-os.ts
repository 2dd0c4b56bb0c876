import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { baseSystem, enableEmulation } from '../../scripts/image/base.js';
import type { Card } from './card.js';

export const [USER, PASSWORD] = ['pi', 'two words'];

const BOOT_FILES = {
  'config.txt': 'dtparam=audio=on\n\n[cm5]\ndtoverlay=dwc2,dr_mode=host\n',
  'cmdline.txt': 'console=serial0,115200 console=tty1 root=PARTUUID=00000000-02 rootwait\n',
  'overlays/disable-bt.dtbo': '',
  'overlays/fe-pi-audio.dtbo': '',
  'overlays/hifiberry-dac.dtbo': '',
};

/** What Raspberry Pi Imager would have set up. The loopback card is there from the second boot, like an overlay's. */
const firstBoot = (publicKey: string) => `set -e
useradd -m -s /bin/bash -G sudo ${USER}
echo '${USER}:${PASSWORD}' | chpasswd
install -d -o ${USER} /home/${USER}/.ssh
echo '${publicKey}' >/home/${USER}/.ssh/authorized_keys
printf '[Match]\\nType=ether\\n[Network]\\nDHCP=yes\\n' >/etc/systemd/network/wired.network
systemctl enable --now systemd-networkd.service
systemctl mask systemd-networkd-wait-online.service
echo snd-aloop >/etc/modules-load.d/loopback.conf
# An emulated machine cannot keep up with the default period.
mkdir -p /data/tapehall/show
printf 'format: 1\\naudio: { rate: 22050, period: 4096 }\\n' >/data/tapehall/show/rig.yaml
`;

const rootFiles = (publicKey: string) => ({
  'etc/rpi-issue': 'Raspberry Pi reference\n',
  'etc/fstab':
    'LABEL=tapehall-root / ext4 noatime 0 0\nLABEL=bootfs /boot/firmware vfat defaults 0 0\n',
  'etc/first-boot': firstBoot(publicKey),
  'etc/systemd/system/first-boot.service': `[Unit]\nConditionPathExists=!/home/${USER}\nBefore=ssh.service\n[Service]\nType=oneshot\nExecStart=/bin/sh /etc/first-boot\n`,
});

/** Writes plain Debian over a card, with Raspberry Pi OS's boot folder. The image's kernel boots it. */
export function writeRaspberryPiOs(card: Card, publicKey: string) {
  enableEmulation();
  card.sh(`rm card.img; truncate -s 3G card.img
    printf 'label: dos\\n4MiB,64MiB,c\\n68MiB,,83\\n' | sfdisk --quiet card.img
    mkfs.vfat -F 32 -s 1 -n bootfs --offset=8192 card.img 65536 2>&1; mmd -i card.img@@4M ::overlays
    mke2fs -qF -t ext4 -L tapehall-root -E offset=${68 << 20},nodiscard -d "${baseSystem()}" card.img 2900M`);
  for (const [name, text] of Object.entries(BOOT_FILES)) card.put(name, Buffer.from(text));

  // Into the disk, since the base system is the image's too.
  const commands = Object.entries(rootFiles(publicKey)).flatMap(([path, text], index) => {
    writeFileSync(join(card.folder, `file${index}`), text);
    return [`rm /${path}`, `write file${index} /${path}`];
  });
  commands.push(
    'symlink /etc/systemd/system/multi-user.target.wants/first-boot.service ../first-boot.service',
  );
  card.sh(`debugfs -w -f - 'card.img?offset=${68 << 20}' 2>&1`, commands.join('\n'));
}
