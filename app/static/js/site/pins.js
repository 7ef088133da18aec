// A site's pinned runs and their colours, as state/pins.py keeps them for the server.
import { adopt, setting } from "../base/state.js";
import { MOST_PINS } from "./links.js";

const COLOURS = Array.from({ length: MOST_PINS }, (_, index) => index + 1);

// Each pin with its colour, in their order. One whose colour is not given takes the first that is free.
export function withColours(pins) {
  const given = setting("pin_colours").split(" ").filter(Boolean).map(Number).slice(0, pins.length);
  const colours = [...new Set([...given, ...COLOURS])].filter((colour) => COLOURS.includes(colour));
  return pins.map((pin, index) => ({ pin, colour: colours[index] }));
}

// Returns the pins, and puts their colours into the state.
function kept(coloured) {
  const colours = coloured.map(({ colour }) => colour);
  adopt({ pin_colours: colours.every((colour, index) => colour === index + 1) ? "" : colours.join(" ") });
  return coloured.map(({ pin }) => pin);
}

export const withPin = (pins, pin) => (pins.includes(pin) || pins.length === MOST_PINS ? pins : kept(withColours([...pins, pin])));
export const withoutPin = (pins, index) => kept(withColours(pins).filter((_, place) => place !== index));
