import { onTestFinished } from 'vitest';
import { OwnServers } from '../../src/audio/server/own-servers.js';

/** Real JACK and scsynth, stopped when the test ends. */
export async function startServers(period = 2048) {
  const servers = new OwnServers({ driver: 'dummy', rate: 48_000, period }, () => undefined);
  const connection = await servers.connect(() => undefined);
  onTestFinished(async () => void (await servers.part(connection, 'stop')));
  const synths = async () => (await connection.load(5000)).synths;
  return { connection, synths, ...servers.facts() };
}
