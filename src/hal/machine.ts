import { readdir, readFile, statfs } from 'node:fs/promises';

const text = (file: string) => readFile(file, 'utf8').catch(() => '');
const entries = (folder: string) => readdir(folder).catch((): string[] => []);

/** In degrees Celsius, where the machine tells. */
export async function temperature(): Promise<number | undefined> {
  return Number(await text('/sys/class/thermal/thermal_zone0/temp')) / 1000 || undefined;
}

/** Whether a Pi's supply has sagged in the last few seconds. Other machines cannot tell. */
export async function isUnderVoltage(): Promise<boolean | undefined> {
  for (const name of await entries('/sys/class/hwmon')) {
    const folder = `/sys/class/hwmon/${name}`;
    if ((await text(`${folder}/name`)).trim() !== 'rpi_volt') continue;
    return (await text(`${folder}/in0_lcrit_alarm`)).trim() === '1';
  }
  return undefined;
}

export async function freeBytes(folder: string): Promise<number | undefined> {
  const stats = await statfs(folder).catch(() => undefined);
  return stats && stats.bavail * stats.bsize;
}

export async function hasRealTimeThread(pid: number): Promise<boolean> {
  const threads = await entries(`/proc/${pid}/task`);
  const stats = await Promise.all(threads.map((id) => text(`/proc/${pid}/task/${id}/stat`)));
  // The scheduling policy is the 39th field after the name: 1 is FIFO and 2 is round robin.
  return stats.some((stat) => ['1', '2'].includes(stat.split(') ').at(-1)?.split(' ')[38] ?? ''));
}
