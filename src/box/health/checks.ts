import { access, constants } from 'node:fs/promises';
import type { AudioStatus } from '../../audio/live-audio.js';
import type { AudioSettings } from '../../audio/settings.js';
import { freeBytes, hasRealTimeThread, isUnderVoltage, temperature } from '../../hal/machine.js';
import type { Check, Status } from '../api/protocol.js';

const LEAST_FREE_MB = 50;
/** A Pi slows down from 80. */
const HOTTEST = 78;

export const fine = (name: string, detail: string): Check => ({ name, ok: true, detail });
export const fault = (name: string, detail: string, fix: string): Check => ({
  name,
  ok: false,
  detail,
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

async function diskCheck(home: string): Promise<Check> {
  const megabytes = Math.floor(((await freeBytes(home)) ?? Infinity) / 1e6);
  const isWritable = await access(home, constants.W_OK).then(
    () => true,
    () => false,
  );
  if (process.env.TAPEHALL_FAULT)
    return fault('disk', process.env.TAPEHALL_FAULT, 'Flash a new card.');
  if (!isWritable)
    return fault(
      'disk',
      'read-only',
      `Check the owner of ${home}, or restart to have the disk checked.`,
    );
  if (megabytes < LEAST_FREE_MB) return fault('disk', 'nearly full', 'Delete some recordings.');
  return fine('disk', `${megabytes} MB free`);
}

export async function machineChecks(home: string): Promise<Check[]> {
  const [disk, degrees, isSagging] = await Promise.all([
    diskCheck(home),
    temperature(),
    isUnderVoltage(),
  ]);
  const heat = degrees === undefined ? 'not reported' : `${degrees.toFixed(0)} °C`;
  return [
    disk,
    (degrees ?? 0) >= HOTTEST
      ? fault('temperature', heat, 'Give it air, or a heat sink.')
      : fine('temperature', heat),
    isSagging
      ? fault(
          'power',
          'under-voltage',
          'Use a stronger supply and a short cable, or a powered hub.',
        )
      : fine('power', isSagging === undefined ? 'not reported' : 'good'),
  ];
}
