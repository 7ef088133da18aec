// The messages of answers/messages.py, and the answers that they build up. A message is read only where `on` unpacks it,
// or from a variable that bears its name, so that a test can tell which fields are used.
const ARRAYS = { 1: Uint8Array, 4: Float32Array, 8: Float64Array };
const [handlers, afterwards, answers] = [{}, [], new Map()];
let [answer, takeOrder] = [null, () => {}];

export const bytesOf = (base64) => {
  const [text, bytes] = [atob(base64), new Uint8Array(Math.floor((3 * base64.length) / 4))];
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes.buffer.slice(0, text.length);
};

// Reads what answers/packets.py writes.
export function* unpack(buffer) {
  for (let start = 0; start < buffer.byteLength; ) {
    const [textLength, arraysLength] = new Uint32Array(buffer, start, 2);
    const arrays = start + 8 + textLength;
    const revive = (key, value) => {
      if (!Object.hasOwn(value ?? {}, "array") || !Array.isArray(value.array)) return value;
      const [offset, length, size] = value.array;
      return new ARRAYS[size](buffer, arrays + offset, length);
    };
    yield* JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, start + 8, textLength)), revive);
    start = arrays + arraysLength;
  }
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

// `outdates` says that what is on the screen may not belong to the settings that the order leads to.
export const order = (type, fields, outdates = false) => takeOrder({ type, ...fields }, outdates);

export function onOrder(take) {
  takeOrder = take;
}
