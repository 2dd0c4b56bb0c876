import type { AudioStatus } from '../../audio/live-audio.js';
import type { AudioSettings } from '../../audio/settings.js';
import { hasRealTimeThread } from '../../hal/machine.js';
import type { Check, Status } from '../api/protocol.js';

export const fine = (name: string, detail: string): Check => ({ name, ok: true, detail });
export const fault = (name: string, detail: string, fix: string): Check => ({
  name,
  ok: false,
  detail,
  fix,
});

/** What this machine gives no way to check, or a limit to know of. It is no fault, and not fine. */
export const caveat = (name: string, detail: string, fix: string): Check => ({
  ...fine(name, detail),
  caveat: true,
  fix,
});

export function deviceChecks(devices: Status['devices']): Check[] {
  return Object.entries(devices).flatMap(([device, status]) => {
    const parts = Object.entries(status.parts ?? {}).map(
      ([part, one]) => [`${device}.${part}`, one] as const,
    );
    return (parts.length > 0 ? parts : [[device, status] as const]).map(
      ([name, { reason, detail }]) =>
        reason ? fault(name, reason, detail ?? 'Plug it in.') : fine(name, 'connected'),
    );
  });
}

/** `newXruns` are those of the last while; one at the start is no fault for ever. */
export async function audioChecks(
  audio: AudioStatus,
  settings: AudioSettings,
  newXruns: number,
): Promise<Check[]> {
  const { state, driver, card, pid, xruns, bypassed = [] } = audio;
  if (state !== 'running')
    return [fault('sound card', 'no sound', audio.fault ?? 'Wait a moment.')];
  const isUnheard = driver === 'dummy' && settings.driver !== 'dummy';
  const checks = [
    isUnheard
      ? fault(
          'sound card',
          'none in use',
          'Plug it in, and check "card" in the rig against "aplay -l".',
        )
      : fine('sound card', card ?? driver ?? `scsynth at ${audio.server ?? ''}`),
    ...bypassed.map((unit) =>
      fault(unit, 'bypassed', 'scsynth rejects it or crashes with it. Mend or remove it.'),
    ),
  ];
  if (xruns !== undefined) {
    const fix = 'Double "period" under "audio", or use fewer units.';
    checks.push(
      newXruns > 0 ? fault('xruns', `${newXruns} lately`, fix) : fine('xruns', `${xruns} in all`),
    );
  }
  if (pid && driver !== 'dummy') {
    const fix = 'Run "sudo dpkg-reconfigure jackd2", join the group audio, and log in again.';
    checks.push(
      (await hasRealTimeThread(pid))
        ? fine('priority', 'real-time')
        : fault('priority', 'not real-time', fix),
    );
  }
  return checks;
}
