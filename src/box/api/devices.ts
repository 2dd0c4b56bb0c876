import { bootSettings } from '../../devices/panel/boot-settings.js';
import { pinTable, wiringPicture } from '../../devices/panel/wiring-sheet.js';
import { midiDriver, midiPorts } from '../../hal/alsa/ports.js';
import type { Plugged } from '../../hal/claims.js';
import { inputDevices } from '../../hal/evdev/inputs.js';
import { kernelEntries } from '../../hal/sysfs.js';
import { Library } from '../../rig/library.js';
import type { Profile } from '../../rig/schema/profile/profile.js';
import { defaultShow } from '../../rig/show.js';
import { messageOf, UserError } from '../../shared/errors.js';
import { fold } from '../../shared/names.js';
import { homeFolder } from '../../shared/paths.js';

export interface FoundDevice {
  readonly type: 'midi' | 'hid' | 'serial';
  readonly name: string;
  readonly usb?: string;
  readonly profiles: readonly string[];
  /** Ready to paste under `devices:`. */
  readonly line: string;
}

type Candidate = Plugged & { readonly type: FoundDevice['type']; readonly isGamepad?: boolean };

const library = () => new Library([defaultShow(homeFolder()), homeFolder()]);

function readableProfiles(notes: string[]): [string, Profile][] {
  return [...library().profileFiles().keys()].flatMap((name): [string, Profile][] => {
    try {
      return [[name, library().profile(name)]];
    } catch (error) {
      notes.push(messageOf(error));
      return [];
    }
  });
}

function fits(profile: Profile, { type, name, isGamepad = false }: Candidate): boolean {
  if (profile.protocol !== type) return false;
  if (profile.match !== undefined) return fold(name).includes(fold(profile.match));
  return profile.protocol === 'hid' && profile.gamepad && isGamepad;
}

function lineFor(found: Candidate, all: Candidate[], profile: string | undefined, key: string) {
  const { type, name, socket } = found;
  const [client = name] = name.split(':');
  const siblings = all.filter((one) => one.socket === socket && one.name.startsWith(`${client}:`));
  const isFirstPort = type === 'midi' && siblings[0] === found;
  const hasTwin = all.some((other) => other !== found && other.name === name);
  const entries = [
    profile && `profile: ${profile}`,
    !(profile && isFirstPort) && `${type}: ${JSON.stringify(isFirstPort ? client : name)}`,
    hasTwin && socket && `usb: ${socket}`,
  ];
  return `${key}: { ${entries.filter(Boolean).join(', ')} }`;
}

/** What is plugged in. It opens nothing, so a running box is not disturbed. */
export async function findDevices(): Promise<{ devices: FoundDevice[]; notes: string[] }> {
  const notes: string[] = [];
  const ports = await midiDriver().then(midiPorts, (error: unknown) => {
    notes.push(`USB MIDI: ${messageOf(error)}`);
    return [];
  });
  const serial = ['ttyAMA', 'ttyUSB', 'ttyACM'].flatMap((kind) => kernelEntries('/dev', kind));
  const all: Candidate[] = [
    ...ports.map((port) => ({ ...port, type: 'midi' as const })),
    ...inputDevices().map((input) => ({ ...input, type: 'hid' as const })),
    ...serial.map((tty) => ({ id: tty, name: `/dev/${tty}`, type: 'serial' as const })),
  ];
  const known = readableProfiles(notes);
  const keys = new Set<string>();
  const devices = all.map((found) => {
    const profiles = known.filter(([, profile]) => fits(profile, found)).map(([name]) => name);
    profiles.sort((a, b) => a.length - b.length);
    const word =
      /[a-z]{3,}/.exec(fold(found.type === 'serial' ? 'din' : found.name))?.[0] ?? 'device';
    let key = word;
    for (let count = 2; keys.has(key); count++) key = `${word}${count}`;
    keys.add(key);
    const { type, name, socket: usb } = found;
    return { type, name, usb, profiles, line: lineFor(found, all, profiles[0], key) };
  });
  return { devices, notes };
}

export function describeProfiles(only?: string) {
  const profiles =
    only === undefined ? readableProfiles([]) : [[only, library().profile(only)] as const];
  return profiles.map(([name, { protocol, about, unconfirmed, elements }]) => ({
    name,
    protocol,
    about,
    unconfirmed,
    elements: elements.map((element) => element.name),
  }));
}

export function describeWiring(name: string) {
  const profile = library().profile(name);
  if (profile.protocol !== 'panel')
    throw new UserError(`${name} is not a panel, so it has no pins.`);
  return {
    pins: pinTable(profile),
    boot: bootSettings(profile),
    svg: wiringPicture(name, profile),
  };
}
