import type { Driver, DriverHost } from './driver.js';
import { openPins } from './gpio.js';
import { STILL_MS, type HeaderPart } from './wiring.js';

/** Switches, encoders and LEDs wired straight to the Pi. */
export async function startHeader(part: HeaderPart, host: DriverHost): Promise<Driver> {
  const { clock, shown } = host;
  const pins = await openPins(host.lost);
  let [levels, lastEdge, isSettling, isOpen] = [0, 0, false, true];
  const report = () => host.report({ type: 'levels', levels, time: clock.now() });

  const settle = async () => {
    isSettling = true;
    while (clock.now() - lastEdge < STILL_MS) await clock.sleep(STILL_MS / 2);
    isSettling = false;
    if (isOpen) report();
  };
  const edgeOn = (pin: number) => (level: number) => {
    if (((levels >> pin) & 1) === level) return;
    levels ^= 1 << pin;
    lastEdge = clock.now();
    report();
    if (!isSettling) void settle();
  };

  try {
    for (const pin of part.inputs) levels |= pins.watch(pin, edgeOn(pin)) << pin;
    const lights = part.outputs.map((pin) => ({ pin, set: pins.drive(pin) }));
    const refresh = () => lights.forEach(({ pin, set }) => set(((shown.lights >> pin) & 1) === 1));
    refresh();
    report();
    const close = () => {
      isOpen = false;
      for (const { set } of lights) set(false);
      pins.close();
    };
    return { refresh, close };
  } catch (error) {
    pins.close();
    throw error;
  }
}
