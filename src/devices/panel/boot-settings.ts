import { HEADER } from '../../hal/board/wiring.js';
import { busesOf } from './buses.js';
import { isKernels, pinUses } from './pins.js';
import type { PanelElement, PanelProfile } from './profile.js';

/** The overlay's own default is the power key, which would shut the box down. */
const FIRST_KEYCODE = 704;

function overlayFor(element: PanelElement): string {
  if (element.type !== 'encoder') {
    return `gpio-key,gpio=${element.pin.number},keycode=${FIRST_KEYCODE + element.pin.number}`;
  }
  const [a, b] = element.pins;
  const steps = `steps-per-period=${4 / element.steps}`;
  return `rotary-encoder,pin_a=${a.number},pin_b=${b.number},relative_axis=1,${steps}`;
}

/** The lines that a panel needs in config.txt: on Raspberry Pi OS, or on Debian with our overlays. */
export function bootSettings(profile: PanelProfile, isDebian = false): string[] {
  const buses = busesOf(profile);
  const inputs = pinUses(profile)
    .filter(({ pin, role }) => pin.part === HEADER && role !== 'LED')
    .map(({ pin }) => pin.number)
    .sort((a, b) => a - b);
  const pullUps = inputs.length > 0 ? [`gpio=${inputs.join(',')}=ip,pu`] : [];
  if (isDebian) {
    const ours = ['header', buses.has('I2C') && 'i2c', profile.midi && 'uart', profile.sound];
    return [...pullUps, ...ours.flatMap((name) => (name ? `dtoverlay=tapehall-${name}` : []))];
  }
  const overlays = [
    ...(profile.midi ? ['disable-bt'] : []),
    ...(profile.sound ? [profile.sound] : []),
    ...profile.elements.filter((element) => isKernels(profile, element)).map(overlayFor),
  ];
  return [
    ...pullUps,
    ...(buses.has('I2C') ? ['dtparam=i2c_arm=on', 'dtparam=i2c_arm_baudrate=400000'] : []),
    ...(profile.midi ? ['enable_uart=1', 'dtparam=uart0=on'] : []),
    ...overlays.map((overlay) => `dtoverlay=${overlay}`),
  ];
}
