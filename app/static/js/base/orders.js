// The orders to Python, or to the site that stands in for it, from the moment they are given until they are obeyed.
const REST_MS = 120;
const listeners = [];
let receiver = { order() {}, pending: () => [] };
let [held, timer] = [null, null];

// `receiver` has order(order, outdates), and pending() for those that it has not obeyed yet.
export const sendOrdersTo = (given) => (receiver = given);
export const onOrder = (hear) => listeners.push(hear);

// Each is an `order`, with whether it `outdates` the results on the screen.
export const pendingOrders = () => [...receiver.pending(), ...(held ? [{ order: held, outdates: false }] : [])];
export const isPending = (...types) => pendingOrders().some((each) => types.includes(each.order.type));

function release() {
  const waiting = held;
  held = null;
  clearTimeout(timer);
  if (waiting) receiver.order(waiting, false);
}

// `outdates` says that what is on the screen may not belong to the settings that the order leads to.
export function order(type, fields, outdates = false) {
  release();
  receiver.order({ type, ...fields }, outdates);
  for (const hear of listeners) hear();
}

// For what changes many times a second, such as the time while it is dragged. It is sent once it rests, or
// ahead of the next order.
export function orderAtRest(type, fields) {
  held = { type, ...fields };
  clearTimeout(timer);
  timer = setTimeout(release, REST_MS);
}
