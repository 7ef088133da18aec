// Applies one packet from channel.py. Nothing is synced back, except that the frame has been drawn.
const link = cb_obj;
const packet = link.packet;
const headerLength = new DataView(packet).getUint32(0, true);
const frame = JSON.parse(new TextDecoder().decode(new Uint8Array(packet, 8, headerLength)));
const array = ([offset, length, size]) =>
  new (size === 4 ? Float32Array : Float64Array)(packet, 8 + headerLength + offset, length);
const update = (id, values, options) =>
  link.document.get_model_by_id(id)?.setv(values, { sync: false, ...options });

for (const [id, columns] of Object.entries(frame.sources)) {
  const data = Object.fromEntries(Object.entries(columns).map(([name, place]) => [name, array(place)]));
  update(id, { data }, { check_eq: false });
}
for (const [id, { start, rows, box }] of Object.entries(frame.images)) {
  const [image] = link.document.get_model_by_id(id).data.image;
  image.fill(NaN, start).set(array(rows), start);
  const data = Object.fromEntries(Object.entries(box).map(([name, value]) => [name, [value]]));
  update(id, { data: { ...data, image: [image] } }, { check_eq: false });
}
for (const [id, values] of Object.entries(frame.models)) update(id, values);

// Kept, because a component may be built after its first values arrive.
window.collapseReadouts = { ...window.collapseReadouts, ...frame.readouts };
window.dispatchEvent(new CustomEvent("collapse-frame", { detail: frame }));
if (frame.wants_answer) requestAnimationFrame(() => setTimeout(() => (link.drawn = frame.number)));
