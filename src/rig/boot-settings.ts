import { UserError, type Problems } from '../shared/errors.js';
import { quote, requireName } from '../shared/names.js';
import { readTextFile } from './reading/text-file.js';

const KEYS = [
  'format',
  'hostname',
  'ssh-key',
  'wifi-name',
  'wifi-password',
  'wifi-country',
  'panel',
  'sound-card',
] as const;
type Key = (typeof KEYS)[number];

export interface Setting {
  readonly value: string;
  readonly line: number;
}

/** Only `ssh-key` may be given more than once; of the others, the last counts. */
export type BootSettings = Partial<Record<Key, Setting[]>>;

const NAME = [/^[\w-]{1,40}$/, 'Use letters, digits, - and _.'] as const;
const RULES: Record<Key, readonly [RegExp, fix: string]> = {
  format: [/^1$/, 'This Tapehall reads format 1.'],
  hostname: [/^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/i, 'Use English letters, digits and hyphens.'],
  'ssh-key': [
    /^(ssh-(ed25519|rsa)|ecdsa-sha2-\w+|sk-[\w@.-]+) AAAA[\w+/]{60,}={0,2}( .*)?$/,
    'Paste the whole line of a public key, whose file ends in .pub.',
  ],
  'wifi-name': [/^.{1,32}$/, 'A network has a name of 1 to 32 letters.'],
  'wifi-password': [/^(.{8,63}|[\da-f]{64})$/i, 'A Wi-Fi password has 8 to 63 letters.'],
  'wifi-country': [/^[a-z]{2}$/i, 'Use a two-letter code, such as GB or US.'],
  panel: NAME,
  'sound-card': NAME,
};

/** Older Notepads save in a code page. Only the lines where that matters are refused. */
function linesOf(file: string, bytes: Buffer): string[] {
  try {
    return readTextFile(file, bytes).split('\n');
  } catch (error) {
    if (!(error instanceof UserError) || error.place?.line === undefined) throw error;
    return bytes.toString().split(/\r\n|\r|\n/);
  }
}

/** Reads `key = value` lines. A mistake costs only its own line. */
export function readBootSettings(file: string, bytes: Buffer, problems: Problems): BootSettings {
  const settings: BootSettings = {};
  (problems.attempt(() => linesOf(file, bytes)) ?? []).forEach((text, index) => {
    const place = { file, line: index + 1 };
    if (/^\s*(#|$)/.test(text)) return;
    problems.attempt(() => {
      const [, typed, written = ''] = /^\s*([^=:]+?)\s*[=:]\s*(.*?)\s*$/.exec(text) ?? [];
      if (typed === undefined)
        throw new UserError('This is not a setting.', 'Write NAME = VALUE on one line.', place);
      const key = requireName('setting', typed.replace(/[\s_–—]+/g, '-'), KEYS, place);
      // TextEdit curls the quotes.
      const value = /^["'“‘„](.*)["'”’“]$/.exec(written)?.[1] ?? written;
      const [pattern, fix] = RULES[key];
      if (value === '') return;
      if (value.includes('\uFFFD'))
        throw new UserError('This line is not in UTF-8.', 'Save the file as UTF-8.', place);
      const shown = key === 'wifi-password' || key === 'ssh-key' ? 'This' : quote(value);
      if (!pattern.test(value)) throw new UserError(`${shown} cannot be the ${key}.`, fix, place);
      (settings[key] ??= []).push({ value, line: place.line });
    });
  });
  return settings;
}
