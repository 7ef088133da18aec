// Lets a canvas be turned by dragging it, or with the arrow keys.
const KEY_DEGREES = 3;
const DEGREES_ACROSS = 70; // for a drag as long as the canvas is high

// `turn` gets the degrees by which the visitor has pulled to the left and downwards. Returns whether it is being held.
export function bindTurning(canvas, turn, released) {
  let held = null;
  canvas.addEventListener("pointerdown", (event) => ((held = event), canvas.setPointerCapture(event.pointerId)));
  canvas.addEventListener("lostpointercapture", () => ((held = null), released()));
  canvas.addEventListener("pointermove", (event) => {
    if (!held) return;
    const degrees = DEGREES_ACROSS / canvas.clientHeight;
    turn((held.clientX - event.clientX) * degrees, (event.clientY - held.clientY) * degrees);
    held = event;
  });
  canvas.addEventListener("keydown", (event) => {
    const shares = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!shares) return;
    turn(...shares.map((share) => share * KEY_DEGREES));
    event.preventDefault();
  });
  return () => Boolean(held);
}
