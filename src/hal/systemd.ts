import { loadOptional } from './optional-packages.js';

/** Under systemd, says that the box is ready, and from then on that its event loop is alive. */
export async function reportReady(): Promise<void> {
  if (!process.env.NOTIFY_SOCKET) return;
  // Node has no Unix datagram sockets.
  const notify = (await loadOptional('koffi'))
    .load('libsystemd.so.0')
    .func('int sd_notify(int, const char *)');
  notify(0, 'READY=1');
  const limitMs = Number(process.env.WATCHDOG_USEC) / 1000;
  if (limitMs > 0) setInterval(() => notify(0, 'WATCHDOG=1'), limitMs / 4).unref();
}
