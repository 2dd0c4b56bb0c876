import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { fileError, UserError } from '../../shared/errors.js';

export const LARGEST_FILE_BYTES = 1 << 20;
const SAVE_AS = 'Save it as plain text in UTF-8.';

/** Reads a user's file however their editor saved it. Lines end in LF. */
export function readTextFile(file: string): string {
  try {
    const stats = statSync(file);
    if (!stats.isFile() && !stats.isDirectory()) throw new UserError('This is not a plain file.');
    if (stats.size > LARGEST_FILE_BYTES) throw new UserError('The file is over the limit of 1 MB.');
    return decodeText(readFileSync(file));
  } catch (error) {
    if (!(error instanceof UserError)) throw fileError(file, error);
    throw new UserError(error.problem, error.fix, { file, line: error.place?.line });
  }
}

function decodeText(bytes: Buffer): string {
  const text = decodeUtf16(bytes) ?? decodeUtf8(bytes);
  if (text.includes('\0')) throw new UserError('This is not a text file.', SAVE_AS);
  if (text.startsWith('{\\rtf')) throw new UserError('This is rich text (RTF).', SAVE_AS);
  return (
    text
      .replace(/^\uFEFF+/, '')
      .replace(/\r+\n|\r/g, '\n')
      // Text pasted from a web page is indented and separated with no-break spaces.
      .replace(/[\u00A0\u202F]/g, ' ')
  );
}

function decodeUtf16(bytes: Buffer): string | undefined {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return bytes.toString('utf16le');
  const isBigEndian = (first === 0xfe && second === 0xff) || first === 0;
  return isBigEndian ? Buffer.from(bytes).swap16().toString('utf16le') : undefined;
}

function decodeUtf8(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  if (isUtf8(bytes)) return text;
  const line = text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
  throw new UserError('This line is in an encoding other than UTF-8.', SAVE_AS, { file: '', line });
}
