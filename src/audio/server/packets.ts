import { BUNDLE_HEADER_BYTES, encodeBundle } from '../../shared/osc.js';

/** IPv4's limit for one datagram. */
export const LARGEST_PACKET = 65_507;
/** Small enough that a burst of these fits the server's receive buffer. */
const LARGEST_BUNDLE = 8192;

/** Gathers encoded messages into as few packets as fit, keeping their order. */
export function intoPackets(messages: readonly Buffer[], seconds?: number): readonly Buffer[] {
  if (messages.length === 1 && seconds === undefined) return messages;
  const groups: Buffer[][] = [];
  let size = Infinity;
  for (const message of messages) {
    if (size + 4 + message.length > LARGEST_BUNDLE) {
      groups.push([]);
      size = BUNDLE_HEADER_BYTES;
    }
    groups.at(-1)?.push(message);
    size += 4 + message.length;
  }
  return groups.map((group) =>
    group[0] && group.length === 1 && seconds === undefined
      ? group[0]
      : encodeBundle(group, seconds),
  );
}
