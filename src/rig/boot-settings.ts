import { at, UserError, type Problems } from '../shared/errors.js';
import { fold, quote, requireName } from '../shared/names.js';
import { readTextFile } from './reading/text-file.js';
import { isWholePublicKey } from './ssh-key.js';

type Key = keyof typeof RULES;

export interface Setting {
  readonly value: string;
  readonly line: number;
  /** Set if a `#` in the value may begin a comment: what else the line could then mean. */
  readonly alternatives?: readonly string[];
}

/** Keys and networks may be given more than once; of the others, the last counts. */
export type BootSettings = Partial<Record<Key, Setting[]>> & {
  /** Lines that were meant to give a network's name or password, and could not be used. */
  refused?: { meant: Key; line: number }[];
};

type Rule = readonly [accepts: (value: string) => boolean, fix: string];

const like = (pattern: RegExp) => (value: string) => pattern.test(value);
const hasBytes = (value: string, least: number, most: number) =>
  Buffer.byteLength(value) >= least && Buffer.byteLength(value) <= most;

export const isHexKey = like(/^[\da-f]{64}$/i);

const ACCENTS = 'one outside the English alphabet counts as two or more.';
const NAME: Rule = [like(/^[\w-]{1,40}$/), 'Use letters, digits, - and _.'];
const NETWORK: Rule = [
  (name) => hasBytes(name, 1, 32),
  `A network has a name of 1 to 32 letters; ${ACCENTS}`,
];
const isPassword = (password: string) => hasBytes(password, 8, 63) || isHexKey(password);
const PASSWORD_FIX = `Wi-Fi needs one of 8 to 63 characters; ${ACCENTS}`;
/** In place of a password, for an open network. */
export const NO_PASSWORD = 'none';
const RULES = {
  format: [like(/^1$/), 'This Tapehall reads format 1.'],
  hostname: [
    like(/^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/i),
    'Use English letters, digits and hyphens.',
  ],
  'ssh-key': [
    isWholePublicKey,
    'It is cut off, or no public key. Paste the whole of a file that ends in .pub, on one line.',
  ],
  'wifi-name': NETWORK,
  'wifi-password': [(text) => isPassword(text) || fold(text) === NO_PASSWORD, PASSWORD_FIX],
  'hotspot-name': NETWORK,
  'hotspot-password': [isPassword, PASSWORD_FIX],
  'usb-cable': [
    like(/^(on|off|yes|no|true|false|network|midi)$/i),
    'Use on, off, network or midi.',
  ],
  'wifi-country': [like(/^[a-z]{2}$/i), 'Use a two-letter code, such as GB or US.'],
  'time-zone': [like(/^.{1,60}$/), 'Name a region and a city, such as Europe/London.'],
  panel: NAME,
  'sound-card': NAME,
} satisfies Record<string, Rule>;

/** The start of a line for a network's password or name, however it is misspelt. */
const MEANT: [Key, RegExp][] = [
  ['hotspot-password', /^\s*hot.?sp/i],
  ['wifi-password', /^\s*[^=:]{0,12}(pas|psk|pw|word|fi.?key)/i],
  ['wifi-name', /^\s*(wi?.?fi?.?(n|ssid)|ssid|network)/i],
];

function refusal(key: Key, value: string): UserError {
  const shown = /password|key/.test(key) ? 'This' : quote(value);
  return new UserError(`${shown} cannot be the ${key}.`, RULES[key][1]);
}

/** Holds what a command is given to the same rule as the file's line. */
export function requireSetting(key: Key, value: string): void {
  if (!RULES[key][0](value)) throw refusal(key, value);
}

/** Older Notepads save in a code page. Only the lines where that matters are refused. */
function linesOf(file: string, bytes: Buffer): string[] {
  try {
    return readTextFile(file, bytes).split('\n');
  } catch (error) {
    if (!(error instanceof UserError) || error.place?.line === undefined) throw error;
    return bytes.toString().split(/\r\n|\r|\n/);
  }
}

/** TextEdit curls the quotes. */
const inQuotes = (text: string) => /^["'“‘„](.*)["'”’“]$/.exec(text)?.[1];
const unquoted = (text: string) => inQuotes(text) ?? text;

/** What may be meant, first as it is written. A network's name or password may hold a `#`. */
function readingsOf(key: Key, written: string): string[] {
  if (!/^(wifi|hotspot)-(name|password)$/.test(key)) {
    return [inQuotes(written) ?? unquoted(written.replace(/(^|\s+)#.*/, ''))];
  }
  // "Studio #2" is a name.
  const cuts = [...written.matchAll(/\s+#(?!\d)/g)].map(({ index }) => written.slice(0, index));
  const quoted = [written, ...cuts].map(inQuotes).find((text) => text !== undefined);
  if (quoted !== undefined) return [quoted];
  return [...new Set([written, cuts.at(-1) ?? written, cuts[0] ?? written])];
}

function readLine(text: string): { key: Key; value: string; alternatives?: string[] } {
  const [, typed, written = ''] = /^\s*([^=:]+?)\s*[=:]\s*(.*?)\s*$/.exec(text) ?? [];
  if (typed === undefined)
    throw new UserError('This is not a setting.', 'Write NAME = VALUE on one line.');
  const name = typed.replace(/[\s_–—]+/g, '-').replace(/^timezone$/i, 'time-zone');
  const key = requireName('setting', name, Object.keys(RULES) as Key[]);
  const readings = readingsOf(key, written);
  const [first = ''] = readings;
  if (first === '' && key !== 'hotspot-password') return { key, value: '' };
  const legible = readings.filter((reading) => !reading.includes('\uFFFD'));
  if (legible.length === 0)
    throw new UserError('This line is not in UTF-8.', 'Save the file as UTF-8.');
  const [accepts] = RULES[key];
  const [value, ...alternatives] = legible.filter(accepts);
  if (value === undefined) throw refusal(key, first);
  return value === readings.at(-1) ? { key, value } : { key, value, alternatives };
}

/** Reads `key = value` lines. A mistake costs only its own line. */
export function readBootSettings(file: string, bytes: Buffer, problems: Problems): BootSettings {
  const settings: BootSettings = {};
  (problems.attempt(() => linesOf(file, bytes)) ?? []).forEach((text, index) => {
    const place = { file, line: index + 1 };
    if (/^\s*(#|$)/.test(text)) return;
    const read = problems.attempt(() => at(place, () => readLine(text)));
    if (!read) {
      const meant = MEANT.find(([, start]) => start.test(text))?.[0];
      if (meant) (settings.refused ??= []).push({ meant, line: place.line });
      return;
    }
    const { key, ...setting } = read;
    if (setting.value !== '') (settings[key] ??= []).push({ ...setting, line: place.line });
  });
  return settings;
}
