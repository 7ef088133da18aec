// Reads what stream/packets.py writes.
const TYPES = { 1: Uint8Array, 4: Float32Array, 8: Float64Array };

export function* unpack(buffer) {
  for (let start = 0; start < buffer.byteLength; ) {
    const [headerLength, arraysLength] = new Uint32Array(buffer, start, 2);
    const arrays = start + 8 + headerLength;
    const revive = (key, value) => {
      if (!Array.isArray(value?.array)) return value;
      const [offset, length, size] = value.array;
      return new TYPES[size](buffer, arrays + offset, length);
    };
    yield JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, start + 8, headerLength)), revive);
    start = arrays + arraysLength;
  }
}
