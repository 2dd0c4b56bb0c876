import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { flashCard, type Card } from './card.js';
import { configuredOverlays } from './firmware.js';
import { CHIP_ADDRESS, EmulatedPi, PI_3, PI_4 } from './raspi.js';

const PASSWORD = 'größer#1 "}';
const SETTINGS = `panel = reference-panel
time-zone = Asia/Kathmandu
wifi-name = Stage #2
wifi-password = ${PASSWORD}
wifi-country = GB
`;
const SAVED_YEAR = 2035;

describe.each([PI_3, PI_4])('$board', (model) => {
  let card: Card;
  let pi: EmulatedPi;

  beforeAll(async () => {
    card = flashCard();
    card.put('tapehall.txt', Buffer.from(SETTINGS));
    const clock = `mkdir clock\ncd clock\nwrite /dev/null clock\nsif clock mtime ${SAVED_YEAR}0601\n`;
    card.changeData(clock);
    const overlays = configuredOverlays(card).filter((name) => name !== 'tapehall-fe-pi-audio');
    // A PCM5102A needs no answer from a chip, so it registers with none there.
    pi = new EmulatedPi(card, model, [...new Set([...overlays, 'tapehall-hifiberry-dac'])]);
    await pi.waitForBox();
  });

  afterAll(async () => {
    await pi?.cutPower();
    card?.remove();
  });

  test('the first boot completes, with the data grown and the root read-only', async () => {
    expect(await pi.run('df -m /data')).toMatch(/mmcblk\dp3 +2\d{3} /);
    expect(await pi.run('findmnt -no OPTIONS /')).toMatch(/^ro,/);
    const failed = await pi.run('systemctl --failed --no-legend');
    expect(failed.replace(/.*tapehall-power.*/, '')).toBe('');
  });

  test('with no firmware to answer, doctor says that the supply cannot be checked', async () => {
    expect(await pi.ask('doctor')).toContainEqual(
      expect.objectContaining({ name: 'power', detail: 'cannot be checked', caveat: true }),
    );
  });

  test('the I2S card registers', async () => {
    await expect.poll(() => pi.run('aplay -l')).toMatch(/sndrpihifiberry.*bcm2835-i2s-pcm5102a/);
  });

  test("the headphones' driver loads", async () => {
    expect(await pi.run('modprobe snd_bcm2835 && lsmod')).toMatch(/^snd_bcm2835 /m);
  });

  test('the header is bus 1', async () => {
    expect(await pi.run('readlink -f /sys/bus/i2c/devices/i2c-1/of_node')).toMatch(/i2c@7e804000$/);
  });

  // QEMU's Pi 4 has no interrupt for I2C.
  test.runIf(model !== PI_4)('a chip on it answers', async () => {
    // Register 3 is the sensor's upper limit, 80 °C from the factory.
    expect(await pi.run(`i2cget -y 1 ${CHIP_ADDRESS} 3 c`)).toBe('0x50');
  });

  test('the panel gets its pins and bus, and MIDI on ttyAMA0 moves a parameter', async () => {
    expect(await pi.run('readlink -f /sys/class/tty/ttyAMA0')).toMatch(/(3f|fe)201000\.serial/);
    await pi.run(`sed 's/din.program, to: preset/din.cc1, to: hall.width/' \
      /opt/tapehall/current/examples/pedal/rig.yaml >/data/tapehall/show/rig.yaml`);
    await expect
      .poll(async () => (await pi.ask('status')).devices)
      .toMatchObject({
        din: { state: 'connected' },
        front: {
          parts: {
            gpio: { state: 'connected' },
            oled: { detail: expect.stringContaining('No chip answers at 0x3c') },
          },
        },
      });
    expect(await pi.run('cat /sys/class/gpio/gpio529/edge')).toBe('both');
    await pi.sendMidi([0xb0, 1, 0]);
    await expect.poll(async () => (await pi.ask('get', { name: 'hall.width' }))[0].value).toBe(0);
  });

  test('the clock goes on from where it was saved, in the time zone of tapehall.txt', async () => {
    expect(await pi.run('date +%Y%z')).toBe(`${SAVED_YEAR}+0545`);
    expect(await pi.run('journalctl -qn 1 -o short-iso')).toContain('+05:45');
    expect(await pi.run(`node -p 'new Date().getTimezoneOffset()'`)).toBe('-345');
  });

  // The kernel's simulated radios do WPA3 in software, which the Pi's own does not.
  test.runIf(model === PI_4).each([
    ['WPA2', 'key_mgmt=WPA-PSK', 'WPA2-PSK'],
    ['WPA3', 'key_mgmt=SAE\\nieee80211w=2', 'SAE'],
  ])('Wi-Fi joins a network with only %s, with no power saving', async (_, security, joined) => {
    const octal = [...Buffer.from(PASSWORD)].map(
      (byte) => `\\${byte.toString(8).padStart(3, '0')}`,
    );
    const network = `ssid="Stage #2"\\nmode=2\\nfrequency=2412\\nproto=RSN\\npairwise=CCMP\\n${security}\\npsk="${octal.join('')}"`;
    await pi.run(`printf 'network={\\n${network}\\n}\\n' >/tmp/router.conf`);
    await pi.run('modprobe mac80211_hwsim && udevadm settle');
    await pi.run(
      'systemctl stop router; systemd-run -u router wpa_supplicant -i wlan1 -c /tmp/router.conf',
    );
    await pi.run('systemctl restart wpa_supplicant@wlan0');
    await expect
      .poll(() => pi.run('wpa_cli -i wlan0 status || true'))
      .toMatch(new RegExp(`key_mgmt=${joined}\\n[^]*wpa_state=COMPLETED`));
    expect(await pi.run('iw dev wlan0 get power_save')).toBe('Power save: off');
    expect(await pi.run('iw reg get')).toContain('country GB');
  });
});
