import { expect, onTestFinished, test } from 'vitest';
import { Dropouts } from '../../src/audio/dropouts.js';
import { CardPicker, CardRefused } from '../../src/audio/server/card-picker.js';
import {
  jackdArguments,
  latencyMsOf,
  setupFor,
  setupIn,
} from '../../src/audio/server/card-setup.js';
import { reasonIn } from '../../src/audio/server/jack-output.js';
import { OwnServers } from '../../src/audio/server/own-servers.js';
import { unityGainCommands } from '../../src/audio/server/unity-gain.js';
import { cardsOf, type CardName } from '../support/cards.js';
import { fakeFiles } from '../support/pi/fake-files.js';

const AUTO = { driver: 'auto', rate: 48_000 } as const;

test('a real card comes before the jack and HDMI, and a MIDI controller is no card', () => {
  const cards = cardsOf('controller', 'hdmi', 'headphones', 'dac', 'i2s');
  expect(cards.map(({ id, canRecord }) => [id, canRecord])).toEqual([
    ['FePi', true],
    ['sndrpihifiberry', false],
    ['Headphones', false],
    ['vc4hdmi0', false],
  ]);
});

test.each<[CardName, object, string, number]>([
  ['i2s', {}, '-d hw:FePi -r 48000 -p 128 -n 3', 8],
  ['i2s', { rate: 44_100 }, '-d hw:FePi -r 44100 -p 64 -n 3', 4.35],
  ['i2s', { rate: 96_000 }, '-d hw:FePi -r 96000 -p 256 -n 3', 8],
  ['i2s', { period: 256 }, '-d hw:FePi -r 48000 -p 256 -n 3', 16],
  ['dac', {}, '-P hw:sndrpihifiberry -r 48000 -p 128 -n 3', 5.33],
  ['headphones', {}, '-P hw:Headphones -i 0 -o 2 -r 48000 -p 512 -n 3', 21.3],
  [
    'headphones',
    { period: 64, rate: 96_000 },
    '-P hw:Headphones -i 0 -o 2 -r 48000 -p 512 -n 3',
    21.3,
  ],
  ['headphones', { period: 1024 }, '-P hw:Headphones -i 0 -o 2 -r 48000 -p 1024 -n 3', 42.7],
  ['hdmi', {}, '-P hdmi:CARD=vc4hdmi0 -i 0 -o 2 -r 48000 -p 512 -n 3', 21.3],
  ['monoUsb', {}, '-d hw:Device -r 48000 -p 128 -n 3', 8],
  ['cdRate', {}, '-d hw:CODEC -r 44100 -p 64 -n 3', 4.35],
  ['cdRateInput', {}, '-d hw:Link -r 44100 -p 64 -n 3', 4.35],
  ['mismatched', {}, '-P hw:Headset -r 48000 -p 128 -n 3', 5.33],
  ['anyRate', {}, '-d hw:Wide -r 48000 -p 128 -n 3', 8],
])('%s with %o is run with "%s", for %d ms', (name, settings, words, ms) => {
  const setup = setupFor(cardsOf(name)[0], { ...AUTO, ...settings });
  const args = jackdArguments(setup);
  expect(args.join(' ')).toBe(`--verbose -R -P 75 --sync -t 50 -d alsa ${words}`);
  expect(latencyMsOf(setup)).toBe(ms);
  expect(setupIn(['jackd', ...args])).toEqual(setup);
});

/** Plays on the first setup for which `refusal` has no words. */
async function pick(names: CardName[], refusal: (setup) => string | false, settings = {}) {
  const cards = cardsOf(...names);
  const picker = new CardPicker(
    { ...AUTO, ...settings },
    () => undefined,
    () => cards,
  );
  const setup = await picker.play(async (tried) => {
    const words = refusal(tried);
    if (words) throw new CardRefused(reasonIn(`${words}\nFailed to open server`)!);
    return tried;
  });
  return { ...setup, passedOver: picker.passedOver, concession: picker.concession };
}

test('a card that will not start is passed over, with the reason', async () => {
  const busy = 'ATTENTION: The playback device "hw:FePi" is already in use.';
  const refusal = ({ card }) => card === 'FePi' && `${busy} Please stop the application using it`;
  expect(await pick(['hdmi', 'headphones', 'i2s'], refusal)).toMatchObject({
    card: 'Headphones',
    passedOver: [{ card: 'FePi', reason: busy }],
  });
  await expect(pick(['headphones', 'i2s'], refusal, { card: 'fepi' })).rejects.toThrow(busy);
});

test('a card gets a longer period, or loses its input, before it is given up', async () => {
  const refusal = ({ period, hasInput }) =>
    period < 512
      ? `ALSA: cannot set period size to ${period} frames for capture`
      : hasInput && 'ALSA: cannot set hardware parameters for capture';
  expect(await pick(['monoUsb', 'headphones'], refusal)).toMatchObject({
    ...{ card: 'Device', period: 512, hasInput: false, passedOver: [] },
    concession: 'ALSA: cannot set hardware parameters for capture',
  });
});

test('when a card goes the headphone jack plays, and when it is back so is the sound', async () => {
  const files = fakeFiles(/^\/dev\/snd/, () => ({}));
  onTestFinished(files.restore);
  let cards = cardsOf('headphones', 'monoUsb');
  const picker = new CardPicker(
    AUTO,
    () => undefined,
    () => cards,
  );
  const play = () => picker.play(async ({ card }) => card);
  expect(await play()).toBe('Device');
  cards = cardsOf('headphones');
  expect([await play(), picker.hasBetter()]).toEqual(['Headphones', false]);
  expect(picker.passedOver).toEqual([{ card: 'Device', reason: 'It has been unplugged.' }]);
  cards = cardsOf('headphones', 'monoUsb');
  expect([picker.hasBetter(), await play(), picker.passedOver]).toEqual([true, 'Device', []]);
  cards = cardsOf('headphones', 'i2s', 'monoUsb');
  expect(picker.hasBetter(), 'a second card takes no show over').toBe(false);
});

test('HDMI plays only when it is named', async () => {
  await expect(pick(['hdmi'], () => false)).rejects.toThrow(
    'There is no sound card. Found: vc4hdmi0',
  );
  expect((await pick(['hdmi'], () => false, { card: 'vc4hdmi0' })).card).toBe('vc4hdmi0');
});

test("the real jackd's reasons are kept for each card, and the box plays on the dummy driver", async () => {
  const cards = cardsOf('i2s', 'cdRate').map((card) => ({ ...card, id: `No${card.id}` }));
  const log = () => undefined;
  const servers = new OwnServers(AUTO, log, undefined, new CardPicker(AUTO, log, () => cards));
  const connection = await servers.connect(log);
  const [facts, load] = [servers.facts(), await connection.load(5000)];
  await servers.part(connection, 'stop');
  const reason = 'ALSA: Cannot open PCM device alsa_pcm for playback.';
  expect(facts).toMatchObject({
    driver: 'dummy',
    passedOver: ['NoFePi', 'NoCODEC'].map((card) => ({ card, reason })),
  });
  expect(load.rate).toBe(48_000);
});

test.each<[string, number[], boolean]>([
  ['one burst', [10, 10.2, 10.4, 10.6, 10.8], false],
  ['those of the start', [0.5, 1.5, 2.5, 10, 20], false],
  ['one every half minute', [30, 60, 90, 120, 150, 180], false],
  ['five in a minute', [10, 20, 30, 40, 50], true],
])('dropouts: %s', (_, seconds, isTooMany) => {
  const dropouts = new Dropouts(0);
  dropouts.areTooMany(0, 0);
  const verdicts = seconds.map((time, index) => dropouts.areTooMany(index + 1, time * 1000));
  expect(verdicts.includes(true)).toBe(isTooMany);
});

test('unity gain opens the way in and out, and no side path', () => {
  const contents = `Simple mixer control 'Speaker',0
  Capabilities: pvolume pswitch pswitch-joined
  Playback channels: Front Left - Front Right
  Limits: Playback 0 - 37
  Mono:
  Front Left: Playback 17 [46%] [-20.00dB] [off]
  Front Right: Playback 17 [46%] [-20.00dB] [off]
Simple mixer control 'Mic',0
  Capabilities: pvolume pvolume-joined cvolume cvolume-joined pswitch pswitch-joined cswitch cswitch-joined
  Playback channels: Mono
  Capture channels: Mono
  Limits: Playback 0 - 31 Capture 0 - 35
  Mono: Playback 16 [52%] [-7.00dB] [off] Capture 24 [69%] [12.00dB] [on]
Simple mixer control 'Auto Gain Control',0
  Capabilities: pswitch pswitch-joined
  Playback channels: Mono
  Mono: Playback [off]
`;
  expect(unityGainCommands(contents)).toEqual([
    "sset 'Speaker',0 playback 0dB",
    "sset 'Speaker',0 playback on",
    "sset 'Mic',0 capture 0dB",
    "sset 'Mic',0 capture cap",
  ]);
  const sgtl5000 = `Simple mixer control 'Capture Mux',0
  Capabilities: enum
  Items: 'MIC_IN' 'LINE_IN'
  Item0: 'MIC_IN'
`;
  expect(unityGainCommands(contents + sgtl5000)).toEqual(
    expect.arrayContaining(['sset Capture capture 0% cap', 'sset PCM playback 100%']),
  );
});
