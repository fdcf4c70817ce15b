import type { Message } from '../../harness/run/messages.js';
import { encodeAll, type Protocol } from '../protocols/protocol.js';

/** The logic of a reference device. */
export interface Firmware {
  handle(message: Message): Message | Message[] | undefined;
}

/** Puts firmware behind its protocols: bytes in, bytes out. */
export function wire(
  firmware: Firmware,
  input: Protocol,
  output: Protocol,
): (bytes: Uint8Array) => Uint8Array {
  const decoder = input.decoder();
  return (bytes) => {
    const answers: Message[] = [];
    for (const { message } of decoder.push(bytes, 0)) {
      const answer = firmware.handle(message);
      if (answer) answers.push(...[answer].flat());
    }
    return encodeAll(output, answers);
  };
}
