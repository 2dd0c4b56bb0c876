import { createHash } from 'node:crypto';
import { NO_PASSWORD, type BootSettings, type Setting } from '../../rig/boot-settings.js';
import { UserError, type Problems } from '../../shared/errors.js';
import { fold } from '../../shared/names.js';
import type { HotspotLogin, Network, WifiSettings } from '../../shared/wifi.js';
import { MOST_NETWORKS } from '../wifi/known-networks.js';
import { joining } from '../wifi/supplicant.js';

type Report = (line: Line, problem: string, fix: string) => void;
/** One that could not be used has no value, but keeps its place. */
type Line = Pick<Setting, 'line'> & Partial<Setting>;

const LONGEST_NAME = 32;
const isUsable = (line: Line): line is Setting => line.value !== undefined;
const readingsOf = ({ value, alternatives = [] }: Setting) => [value, ...alternatives] as const;

function linesOf(settings: BootSettings, key: 'wifi-name' | 'wifi-password'): Line[] {
  const refused = settings.refused?.filter(({ meant }) => meant === key) ?? [];
  return [...(settings[key] ?? []), ...refused].sort((a, b) => a.line - b.line);
}

/** A password belongs to the name above it, unless the file puts each password first. */
function passwordOf(names: Line[], index: number, passwords: Line[]): Line | undefined {
  const lineOf = (at: number) => names[at]?.line ?? (at < 0 ? 0 : Infinity);
  const isPasswordFirst =
    names.length === passwords.length && (passwords[0]?.line ?? 0) < lineOf(0);
  const from = isPasswordFirst ? index - 1 : index;
  const own = passwords.filter(({ line }) => line > lineOf(from) && line < lineOf(from + 1));
  // The last name takes the last password, wherever that is.
  const candidates = own.length === 0 && index === names.findLastIndex(isUsable) ? passwords : own;
  const usable = candidates.filter((one) => own.includes(one) || !isNone(one)).filter(isUsable);
  return usable.at(-1) ?? candidates.findLast((one) => !isUsable(one));
}

const isNone = ({ value = '' }: Line) => fold(value) === NO_PASSWORD;

function reportComment(setting: Setting, isEachTried: boolean, report: Report): void {
  if (!setting.alternatives) return;
  const outcome = isEachTried && setting.alternatives.length > 0 ? 'both are tried' : 'it is kept';
  const problem = `The # may be part of the value or begin a comment, so ${outcome}.`;
  report(setting, problem, 'Put the value in quotes.');
}

function networksOf(settings: BootSettings, report: Report): Network[] {
  const [names, passwords] = [linesOf(settings, 'wifi-name'), linesOf(settings, 'wifi-password')];
  const stray = passwords.findLast(isUsable);
  if (names.length === 0 && stray)
    report(stray, 'This password has no network.', 'Give a wifi-name.');
  const off = names.length > 1 ? 'This network is not used' : 'Wi-Fi is off';
  return names.flatMap((name, index): Network[] => {
    if (!isUsable(name)) return [];
    const password = passwordOf(names, index, passwords);
    const leaveOut = (why: string, fix: string) => {
      report(name, `${off}, since ${why}.`, fix);
      return [];
    };
    if (index >= MOST_NETWORKS) return leaveOut(`${MOST_NETWORKS} are the most`, 'Take one out.');
    if (password && !isUsable(password))
      return leaveOut('its password cannot be used', 'Mend the wifi-password line.');
    // Among several, a line that was forgotten must not make an open network.
    if (!password && (passwords.length > 0 || index < names.findLastIndex(isUsable))) {
      const fix = `Put its wifi-password below it, or "wifi-password = ${NO_PASSWORD}" if it is open.`;
      return leaveOut('it has no password', fix);
    }
    const isOpen = !password || isNone(password);
    reportComment(name, !isOpen, report);
    // A guess at an open network's name could join a stranger's.
    if (isOpen) return [{ names: [name.value], passwords: [] }];
    reportComment(password, true, report);
    return [{ names: readingsOf(name), passwords: readingsOf(password) }];
  });
}

function hotspotOf(settings: BootSettings, report: Report): HotspotLogin | undefined {
  const [name, password] = [settings['hotspot-name']?.at(-1), settings['hotspot-password']?.at(-1)];
  if (!password) {
    if (name) report(name, 'There is no hotspot without a password.', 'Give a hotspot-password.');
    return undefined;
  }
  for (const setting of [name, password]) if (setting) reportComment(setting, false, report);
  const hostname = settings.hostname?.at(-1)?.value.toLowerCase() ?? 'tapehall';
  return { name: name?.value ?? hostname.slice(0, LONGEST_NAME), password: password.value };
}

const USB_PARTS: Record<string, string> = { yes: 'on', true: 'on', no: 'off', false: 'off' };

/** The files from which the system sets up its links. Those that begin with `wpa` are secret. */
export function networkFiles(
  settings: BootSettings,
  isImage: boolean,
  file: string,
  problems: Problems,
): Record<string, string | undefined> {
  const report: Report = ({ line }, problem, fix) =>
    problems.add(new UserError(problem, fix, { file, line }));
  const typed = fold(settings['usb-cable']?.at(-1)?.value ?? 'off');
  const usb = USB_PARTS[typed] ?? typed;
  const wifi: WifiSettings = {
    networks: networksOf(settings, report),
    country: settings['wifi-country']?.at(-1)?.value.toUpperCase().replace('UK', 'GB'),
    hotspot: isImage ? hotspotOf(settings, report) : undefined,
    edition: createHash('sha256').update(JSON.stringify(settings)).digest('hex'),
  };
  // Another system's SSH may take passwords, and its own tools hold the radio.
  const wanted = [settings['hotspot-password'], usb === 'off' ? [] : settings['usb-cable']];
  for (const setting of isImage ? [] : wanted.flatMap((lines) => lines?.at(-1) ?? []))
    report(setting, "This works only on Tapehall's image.", "Use this system's own tools.");
  const usesRadio = wifi.networks.length > 0 || wifi.hotspot !== undefined;
  return {
    'wpa_supplicant.conf': usesRadio ? joining(wifi.networks, wifi.country) : undefined,
    'wpa-settings.json': JSON.stringify(wifi),
    hotspot: wifi.hotspot?.name,
    'usb-cable': isImage && usb !== 'off' ? usb : undefined,
  };
}
