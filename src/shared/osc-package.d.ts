// The package's core codec, which ships no types. Its main entry would also load ws and serialport.
declare module 'osc/src/osc.js' {
  interface Message {
    address: string;
    args: readonly { type: string; value: unknown }[];
  }
  const osc: {
    readMessage(data: Uint8Array, options: { metadata: true; unpackSingleArgs: false }): Message;
    writeMessage(message: Message, options: { metadata: true }): Uint8Array;
  };
  export default osc;
}
