import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { oledPicture, OLED_SCREENS, PICTURES } from '../../../scripts/pictures.js';
import { drawScreen } from '../../../src/devices/panel/screen.js';
import { simulatedPi, startPanel } from '../../support/pi/bench.js';
import { Oled } from '../../support/pi/chips.js';

async function startOled(chip: 'ssd1306' | 'sh1106', height = 64) {
  const { clock, pi } = simulatedPi();
  const oled = new Oled(chip);
  pi.chips.set(0x3c, oled);
  const panel = await startPanel(clock, `chips: { oled: { chip: ${chip}, height: ${height} } }`);
  const draw = async (screen) => {
    panel.board.obey({ type: 'draw', part: 'oled', frame: drawScreen(screen, height) });
    await clock.pass(300);
    return oled.picture!;
  };
  return { clock, pi, oled, draw, ...panel };
}

test.each(['ssd1306', 'sh1106'] as const)("the docs' picture is what an %s shows", async (chip) => {
  const { draw } = await startOled(chip);
  const shown: Buffer[] = [];
  for (const screen of OLED_SCREENS) shown.push(await draw(screen));
  const documented = PNG.sync.read(readFileSync(PICTURES.oled));
  expect(oledPicture(shown).data.equals(documented.data), 'run "npm run build:pictures"').toBe(
    true,
  );
});

test('a chip that stops answering is reported, and comes back with its picture', async () => {
  const { clock, pi, oled, draw, news } = await startOled('ssd1306', 32);
  const picture = await draw(OLED_SCREENS[0]);
  expect(picture).toHaveLength(512);
  pi.chips.clear();
  await clock.pass(1000);
  expect(news.at(-1)).toMatchObject({ type: 'fault', detail: expect.stringContaining('0x3c') });
  oled.reset();
  pi.chips.set(0x3c, oled);
  await expect.poll(() => clock.pass(200).then(() => oled.picture)).toEqual(picture);
  expect(news.at(-1)).toMatchObject({ type: 'ready' });

  // A reset too brief to fail any transfer.
  oled.reset();
  await clock.pass(4000);
  expect(oled.picture).toEqual(picture);
});
