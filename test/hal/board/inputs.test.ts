import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../bench/signal/basics.js';
import { simulatedPi, startPanel } from '../../support/pi/bench.js';
import { Ads1115, Mcp23017, Oled } from '../../support/pi/chips.js';
import { hands } from '../../support/pi/hands.js';

const stepsOf = (events) => events.map(({ steps }) => steps);

test.each([
  ['Pi 3 and Zero 2 W', 'pinctrl-bcm2835', 512],
  ['Pi 4 on an old kernel', 'pinctrl-bcm2711', 0],
  ['Pi 5', 'pinctrl-rp1', 571],
])('a button answers on its first edge and ignores the bounce: %s', async (_, label, base) => {
  const { clock, pi } = simulatedPi(label, base);
  const { events } = await startPanel(clock, 'elements: { foot: { button: 16 } }');
  const { press, release } = hands(clock, pi);
  for (let count = 0; count < 20; count++) {
    const start = clock.now();
    await clock.run(press(16));
    await clock.pass(count % 2 ? 80 : 2);
    await clock.run(release(16));
    await clock.pass(80);
    expect(events[0].time - start).toBeLessThan(3);
    expect(events.splice(0).map(({ value }) => value)).toEqual([1, 0]);
  }
});

describe('encoders', () => {
  /** Runs of 1 to 100 detents, each way in turn. */
  async function spin(turn: (detents: number) => Promise<void>, total: number) {
    const random = seededRandom(5);
    const expected: number[] = [];
    for (let way = 1; expected.length < total; way = -way) {
      const detents = Math.min(total - expected.length, Math.ceil(random() * 100));
      expected.push(...Array(detents).fill(way));
      await turn(detents * way);
    }
    return expected;
  }

  test('10,000 detents at 50 a second on the header: none lost or reversed', async () => {
    const { clock, pi } = simulatedPi();
    const { events } = await startPanel(clock, 'elements: { knob: { encoder: [17, 27] } }');
    const { turn } = hands(clock, pi);
    const expected = await clock.run(spin((detents) => turn([17, 27], detents, 50), 10_000));
    expect(stepsOf(events)).toEqual(expected);
  });

  test.each([
    ['polled', '', 10_000],
    ['by interrupt', 'interrupt: 4', 1000],
  ])('the same on an MCP23017, %s, on a slow and busy bus', async (_, interrupt, total) => {
    const { clock, pi } = simulatedPi();
    const io = new Mcp23017((level) => pi.set(4, level));
    const oled = new Oled();
    pi.chips.set(0x20, io).set(0x3c, oled).set(0x48, new Ads1115(clock));
    const { board, events } = await startPanel(
      clock,
      `chips: { io: { chip: mcp23017, ${interrupt} }, oled: { chip: ssd1306 }, adc: { chip: ads1115 } }
elements: { knob: { encoder: [io.B0, io.B1] }, pedal: { pot: adc.0 } }`,
    );
    let frames = 0;
    const turn = async (detents: number) => {
      board.obey({ type: 'draw', part: 'oled', frame: Buffer.alloc(1024, ++frames) });
      await hands(clock, io).turn([8, 9], detents, 50);
    };
    const expected = await clock.run(spin(turn, total));
    await clock.pass(1000);
    expect(stepsOf(events)).toEqual(expected);
    expect(oled.picture).toEqual(Buffer.alloc(1024, frames));
    expect(pi.overlaps).toBe(0);
  });

  test.each([1, 2])('one with %i changes to a detent', async (steps) => {
    const { clock, pi } = simulatedPi();
    const profile = `elements: { knob: { encoder: [17, 27], steps: ${steps} } }`;
    const { events } = await startPanel(clock, profile);
    for (const detents of [40, -40])
      await clock.run(hands(clock, pi).turn([17, 27], detents, 50, steps));
    expect(stepsOf(events)).toEqual([...Array(40).fill(1), ...Array(40).fill(-1)]);
  });

  test('a quick twist is boosted, and a slow one is not', async () => {
    const { clock, pi } = simulatedPi();
    const { events } = await startPanel(clock, 'elements: { knob: { encoder: [17, 27] } }');
    await clock.run(hands(clock, pi).turn([17, 27], 10, 60));
    expect(events.at(-1)!.boost).toBeGreaterThan(5);
    await clock.run(hands(clock, pi).turn([17, 27], 2, 5));
    expect(events.at(-1)!.boost).toBe(1);
  });
});

test('an MCP23017 keeps A7 and B7 as outputs, and is set up again after a reset', async () => {
  const { clock, pi } = simulatedPi();
  const io = new Mcp23017();
  pi.chips.set(0x21, io);
  const { board, events } = await startPanel(
    clock,
    `chips: { io: { chip: mcp23017, address: 0x21 } }
elements: { go: { button: io.A0, light: io.B7 } }`,
  );
  board.obey({ type: 'light', part: 'io', pin: 15, on: true });
  for (let round = 0; round < 2; round++) {
    await clock.pass(400);
    expect([io.inputs & 0x8080, io.levels >> 15]).toEqual([0, 1]);
    expect(events).toEqual([]);
    io.reset();
  }
});

test.each([1.1, 3])(
  'pots follow, and are silent at rest (conversions %d times as long)',
  async (slow) => {
    const { clock, pi } = simulatedPi();
    const adc = new Ads1115(clock, slow);
    const random = seededRandom(9);
    // 8 mV from peak to peak, and a rare spike.
    const noise = () => (random() - 0.5) * 0.008 + (random() < 0.002 ? 0.5 : 0);
    let volts = 1;
    adc.volts = [() => volts + noise(), () => 0, () => 3 + noise()];
    pi.chips.set(0x48, adc);
    const { events } = await startPanel(
      clock,
      'chips: { adc: { chip: ads1115 } }\nelements:\n  pot{n}: { pot: [adc.0, adc.2] }',
    );
    for (const [target, value] of [
      [3.3, 1],
      [1.65, 0.5],
      [0, 0],
    ]) {
      await clock.pass(10_000);
      expect(events).toEqual([]);
      for (const step = (target - volts) / 50; Math.abs(target - volts) > 1e-6; volts += step) {
        await clock.pass(10);
      }
      await clock.pass(600);
      expect(events.length).toBeGreaterThan(20);
      expect(new Set(events.map(({ element }) => element))).toEqual(new Set(['pot1']));
      expect(events.splice(0).at(-1)!.value).toBeCloseTo(value, 1.8);
    }
  },
);
