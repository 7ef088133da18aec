// The messages of answers/messages.py, and the answers that they build up. A message is read only where `on` unpacks it,
// or from a variable that bears its name, so that a test can tell which fields are used.
const [handlers, afterwards, answers] = [{}, [], new Map()];
let answer = null;

export const bytesOf = (base64) => {
  const [text, bytes] = [atob(base64), new Uint8Array(Math.floor((3 * base64.length) / 4))];
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes.buffer.slice(0, text.length);
};

function fromBytePlanes(buffer, offset, length) {
  const [planes, bits] = [new Uint8Array(buffer, offset, 4 * length), new Int32Array(length)];
  for (let index = 0, sum = 0; index < length; index++) {
    const difference = planes[index] | (planes[length + index] << 8) | (planes[2 * length + index] << 16) | (planes[3 * length + index] << 24);
    bits[index] = sum = (sum + difference) | 0;
  }
  return new Float32Array(bits.buffer);
}

// Without a Blob or a Response, each of which would wait for the browser's next turn.
async function inflated(bytes) {
  const [{ writable, readable }, chunks] = [new DecompressionStream("deflate"), []];
  const [writer, reader] = [writable.getWriter(), readable.getReader()];
  Promise.allSettled([writer.write(bytes), writer.close()]); // the reader reports a failure
  for (let part; !(part = await reader.read()).done; ) chunks.push(part.value);
  const whole = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  chunks.reduce((offset, chunk) => (whole.set(chunk, offset), offset + chunk.length), 0);
  return whole.buffer;
}

// Reads what answers/packets.py writes.
export async function unpack(buffer) {
  const messages = [];
  for (let start = 0; start < buffer.byteLength; ) {
    const [textLength, arraysLength] = new Uint32Array(buffer, start, 2);
    const arrays = start + 8 + textLength;
    const revive = (key, value) => {
      if (!Array.isArray(value?.array)) return value;
      const [offset, length, size] = value.array;
      return size === 4 ? fromBytePlanes(buffer, arrays + offset, length) : new (size === 1 ? Uint8Array : Float64Array)(buffer, arrays + offset, length);
    };
    if (textLength) messages.push(...JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, start + 8, textLength)), revive));
    else messages.push(...(await unpack(await inflated(new Uint8Array(buffer, arrays, arraysLength)))));
    start = arrays + 8 * Math.ceil(arraysLength / 8);
  }
  return messages;
}

// `handle` also gets the answer that the message is part of, to keep things in.
export const on = (type, handle) => (handlers[type] ??= []).push(handle);
export const afterEachPacket = (act) => afterwards.push(act);
export const answerTo = (key) => answers.get(key) ?? {};

export function deliver(messages) {
  const calls = [...messages].flatMap((message) => (handlers[message.type] ?? []).map((handle) => () => handle(message, answer)));
  for (const call of [...calls, ...afterwards]) {
    try {
      call();
    } catch (error) {
      reportError(error); // and go on with the others
    }
  }
}

on("AnswerPart", ({ key, is_first: isFirst }) => (answer = answers.set(key, isFirst ? { key } : answers.get(key)).get(key)));
on("Kept", ({ keys }) => [...answers.keys()].forEach((key) => keys.includes(key) || answers.delete(key)));
