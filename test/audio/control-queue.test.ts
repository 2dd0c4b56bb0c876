import { expect, test } from 'vitest';
import { ControlQueue } from '../../src/audio/server/control-queue.js';
import { decodePacket } from '../../src/shared/osc.js';

test('under a flood, the newest value of each control is the one that is sent', async () => {
  const sent: unknown[] = [];
  const queue = new ControlQueue((messages) =>
    sent.push(...messages.map((one) => decodePacket(one)[0].args)),
  );
  for (let value = 0; value <= 1000; value++) {
    queue.set(1, 'mix', value);
    queue.set(1, 'size', -value);
  }
  await expect
    .poll(() => sent)
    .toEqual([
      [1, 'mix', 1000],
      [1, 'size', -1000],
    ]);
});
