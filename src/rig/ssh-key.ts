/** How many fields each kind of key has, counting its own name. */
const FIELDS: readonly (readonly [kind: RegExp, count: number])[] = [
  [/^ssh-ed25519$/, 2],
  [/^(ssh-rsa|ecdsa-sha2-\w+|sk-ssh-ed25519@openssh\.com)$/, 3],
  [/^sk-ecdsa-sha2-\w+@openssh\.com$/, 4],
];

/** Each field follows its length. There are none if they do not end where the bytes do. */
function fieldsOf(bytes: Buffer): Buffer[] {
  const fields: Buffer[] = [];
  let end = 0;
  while (end + 4 <= bytes.length) {
    const start = end + 4;
    end = start + bytes.readUInt32BE(end);
    fields.push(bytes.subarray(start, end));
  }
  return end === bytes.length ? fields : [];
}

/** Whether the line of a public key has lost nothing on its way through an editor. */
export function isWholePublicKey(line: string): boolean {
  const [kind = '', text = ''] = line.split(/\s+/);
  const bytes = Buffer.from(text, 'base64');
  const fields = fieldsOf(bytes);
  return (
    bytes.toString('base64') === text &&
    fields[0]?.toString() === kind &&
    FIELDS.some(([pattern, count]) => pattern.test(kind) && fields.length === count)
  );
}
