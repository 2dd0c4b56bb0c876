import { onTestFinished } from 'vitest';
import { provideServers } from '../../src/audio/server/servers.js';

/** Real JACK and scsynth, stopped when the test ends. */
export async function startServers() {
  const servers = await provideServers({ driver: 'dummy', rate: 48_000 }, () => undefined);
  onTestFinished(() => servers.stop());
  const synths = async () => (await servers.connection.load(5000)).synths;
  return { ...servers, synths };
}
