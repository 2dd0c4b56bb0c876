import { expect, test } from 'vitest';
import { peak } from '../../bench/signal/basics.js';
import { DUMMY_AUDIO, startBox } from '../support/box.js';
import { oscPeer } from '../support/ports.js';
import { freeUdpPort } from '../support/processes.js';
import { listen } from '../support/sound.js';

test('a score plays the box in either layout, and the box plays the score', async () => {
  const [iannix, port, padPort] = [await oscPeer(), await freeUdpPort(), await freeUdpPort()];
  const box = await startBox(`${DUMMY_AUDIO}
devices:
  pad: { osc: ${padPort} }
  nix:
    profile: iannix
    osc: { listen: ${port}, send: ${iannix.port} }
    score:
      curves: { 1: [[0, 0], [4, 2]] }
      cursors: { 2: { curve: 1, speed: 0.5 } }
      triggers: { 3: [2, 1] }
chain: { modem: { unit: kcs, idle: on }, hall: { unit: barr } }
master: { fade: 50 ms }
mappings:
  - { from: nix.cursor2.x, to: hall.mix, takeover: jump }
  - { from: nix.curve1.y, to: hall.width, takeover: jump }
  - { from: nix.trigger3, to: hall.freeze }
  - { from: nix.stopped, to: master.pause }
  - { from: pad./go, to: nix.play }
  - { from: pad./back, to: nix.rewind }
  - { from: pad./pace, to: nix.speed }
  - { from: pad./jump, to: nix./iannix/goto, args: [12] }`);
  const got = () => iannix.received.map(({ address, args }) => [address, ...args].join(' '));
  await expect
    .poll(got)
    .toEqual(
      [
        ...['remove 1', 'remove 2', 'remove 3'],
        ...['add curve 1', 'setpointat 1 0 0 0', 'setpointat 1 1 4 2'],
        ...['add cursor 2', 'setcurve 2 1', 'setspeedf 2 0.5', 'add trigger 3', 'setpos 3 2 1 0'],
      ].map((command) => `/iannix/${command}`),
    );

  const valueOf = (name: string) => expect.poll(() => box.get(name));
  iannix.send(port, '/cursor', 2, '', 0.75, 0, 0, 3, 1.5, 0);
  await valueOf('hall.mix').toBe(0.75);
  iannix.send(port, '/cursor', 2, 0.25, 0, 1, 0.5, 0);
  iannix.send(port, '/cursor', 7, 1, 0, 1, 0.5, 0);
  iannix.send(port, '/curve', 1, '', 0, 0.5, 0, 0, 0, 0);
  await valueOf('hall.width').toBe(0.5);
  expect(await box.get('hall.mix')).toBe(0.25);

  const level = () => expect.poll(async () => peak((await listen(box)).left));
  iannix.send(port, '/transport', 'stop', 1, 1, 1);
  await level().toBe(0);
  iannix.send(port, '/transport', 'play', 0, '00:00:00:000', 1, 1, 1);
  await level().toBeGreaterThan(0.1);
  iannix.send(port, '/trigger', 3, 2, 1, 2);
  await valueOf('hall.freeze').toBe(1);

  iannix.received.length = 0;
  for (const address of ['/go', '/back', '/pace', '/jump']) iannix.send(padPort, address, 1);
  await expect
    .poll(got)
    .toEqual(['/iannix/play', '/iannix/fastrewind', '/iannix/speed 2', '/iannix/goto 12']);
});
