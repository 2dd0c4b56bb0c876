import { access, constants } from 'node:fs/promises';
import { freeBytes, isUnderVoltage, temperature } from '../../hal/machine.js';
import type { Check } from '../api/protocol.js';
import { fault, fine } from './checks.js';

const LEAST_FREE_MB = 50;
/** A Pi slows down from 80. */
const HOTTEST = 78;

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
