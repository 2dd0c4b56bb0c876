import { expect, onTestFinished, test, vi } from 'vitest';
import { connectDevices } from '../../support/devices.js';
import { oscPeer } from '../../support/ports.js';
import { freeUdpPort } from '../../support/processes.js';

async function connect(score = '{}') {
  const [iannix, port] = [await oscPeer(), await freeUdpPort()];
  const { devices, events } = await connectDevices(
    `nix: { profile: iannix, osc: { listen: ${port}, send: ${iannix.port} }, score: ${score} }`,
  );
  const nix = devices.get('nix')!;
  const goto = (value: number) => nix.send!('/iannix/goto', 0, [{ type: 'f', value }]);
  /** Has IanniX report these, and gives what `stopped` made of them. */
  const stoppedAfter = async (...reports: string[]) => {
    for (const report of reports) iannix.send(port, '/transport', report, 0, '00:00:00:000');
    iannix.send(port, '/trigger', 1);
    await expect.poll(() => events.at(-1)?.element).toBe('trigger1');
    return events.splice(0).flatMap(({ element, value }) => (element === 'stopped' ? value : []));
  };
  return { iannix, nix, goto, stoppedAfter };
}

test('each goto of ours excuses one "stop", and the next is a real one', async () => {
  const { goto, stoppedAfter } = await connect();
  goto(12);
  goto(24);
  expect(await stoppedAfter('play', 'stop', 'stop')).toEqual([0]);
  expect(await stoppedAfter('stop')).toEqual([1]);
});

test('a goto to 0 does stop', async () => {
  const { goto, stoppedAfter } = await connect();
  goto(0);
  expect(await stoppedAfter('fastrewind', 'stop')).toEqual([1]);
});

test('a goto that was never answered hides no later stop', async () => {
  const { goto, stoppedAfter } = await connect();
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  goto(12);
  vi.advanceTimersByTime(1000);
  expect(await stoppedAfter('stop')).toEqual([1]);
});

test('the longest score arrives whole, and sending it again doubles nothing', async () => {
  const ids = Array.from({ length: 500 }, (_, index) => index + 1);
  const { iannix, nix } = await connect(
    `{ triggers: { ${ids.map((id) => `${id}: [1, 1]`).join(', ')} } }`,
  );
  const arrived = () => expect.poll(() => iannix.received.length, { timeout: 10_000 });
  await arrived().toBe(1500);
  nix.send!('score', 1);
  await arrived().toBe(3000);

  // IanniX gives an object whose id is in use the next free one.
  const objects = new Set<unknown>();
  for (const { address, args } of iannix.received) {
    if (address === '/iannix/remove') objects.delete(args[0]);
    if (address === '/iannix/add') objects.add(objects.has(args[1]) ? Symbol() : args[1]);
  }
  expect([...objects]).toEqual(ids);
});
