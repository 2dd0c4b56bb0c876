import { beforeEach, expect, test, vi } from 'vitest';
import { Backoff } from '../../src/hal/alsa/backoff.js';
import { alsaMidiPort } from '../../src/hal/alsa/midi.js';
import { clients, fakeSequencer, plugUsb, sleptOn } from '../support/fake-alsa.js';

vi.mock('@julusian/midi/lazy', () => import('../support/fake-alsa.js'));
beforeEach(fakeSequencer);

const ignore = () => undefined;
const noteOff = (note: number) => [0x80, note, 0];

async function sendAndClose(note: number) {
  const port = await alsaMidiPort({ name: 'Laptop' }, ignore, new Backoff())(ignore);
  port.write(Uint8Array.from(noteOff(note)));
  await port.close();
}

test('a port whose far end takes nothing is closed without waiting, and loses nothing', async () => {
  const laptop = plugUsb('Laptop');
  const listen = laptop.stopListening();
  const notes = [60, 61, 62];
  for (const note of notes) await sendAndClose(note);
  expect(clients.size).toBe(1);
  listen();
  await expect.poll(() => clients.size).toBe(0);
  expect(laptop.received).toEqual(notes.map(noteOff));
  expect(sleptOn).toEqual([]);
});

test('it is let go at an unplug, and works when it is back', async () => {
  const stuck = plugUsb('Laptop');
  stuck.stopListening();
  await sendAndClose(60);
  stuck.unplug();
  await expect.poll(() => clients.size).toBe(0);
  const back = plugUsb('Laptop');
  await sendAndClose(61);
  expect(back.received).toEqual([noteOff(61)]);
  expect(clients.size).toBe(0);
  expect(sleptOn).toEqual([]);
});
