import type { DeviceModel } from '../../devices/device.js';
import { MidiModel } from '../../devices/midi/model.js';
import { OscModel } from '../../devices/osc/model.js';
import type { Library } from '../../rig/library.js';
import type { DeviceEntry } from '../../rig/schema/device.js';
import { at, UserError, type Problems } from '../../shared/errors.js';
import { importFunction } from './user-module.js';

export interface RigDevice {
  readonly name: string;
  readonly profile?: string;
  readonly model: DeviceModel;
}

export async function resolveDevices(
  entries: readonly DeviceEntry[],
  library: Library,
  problems: Problems,
): Promise<RigDevice[]> {
  const devices: RigDevice[] = [];
  for (const entry of entries) {
    try {
      const model = await modelOf(entry, library);
      const twin = devices.find((other) => other.model.port === model.port);
      if (twin) {
        const problem = `${twin.name} already uses ${model.port}.`;
        throw new UserError(problem, 'Give each port to one device.', entry.name.place);
      }
      devices.push({ name: entry.name.text, profile: entry.profile?.text, model });
    } catch (error) {
      problems.add(error);
    }
  }
  return devices;
}

async function modelOf(entry: DeviceEntry, library: Library): Promise<DeviceModel> {
  const { name, port, profile: profileName } = entry;
  const profile = profileName && at(profileName.place, () => library.profile(profileName.text));
  if (!port) {
    throw new UserError(`${name.text} has no port.`, 'Add "serial:" or "osc:".', name.place);
  }
  if (port.type === 'osc') {
    if (!profile) return new OscModel(port.listen);
    throw new UserError('That profile is for MIDI, not OSC.', 'Use "serial:".', name.place);
  }
  const parser = profile?.parser ? await importFunction(profile.parser, 'default') : undefined;
  return new MidiModel(port.path, profile, parser);
}
