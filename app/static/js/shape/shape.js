// The card of the shape of space.
import { mark, one, say } from "../base/dom.js";
import { choose, follow, setting } from "../base/state.js";
import { bindTurning } from "../base/turning.js";
import { paintSurface } from "./surface.js";

const LOOK = host.assets.shapeLook;
const [MOST_MOVING_PIXELS, MOST_STILL_PIXELS] = [210_000, 2_400_000];
const SHARPEN_MS = 120;
const withinTilts = (tilt) => Math.min(Math.max(tilt, LOOK.tilts[0]), LOOK.tilts[1]);
export const isShape = () => setting("disc") === "shape";

export class Shape {
  card = one("#shape");
  #canvas = one("canvas", this.card);
  #image = null;
  #sharpening = null;

  constructor(refresh) {
    new ResizeObserver(refresh).observe(this.#canvas);
    follow(["turn"], refresh);
    const turnBy = (left, down) => {
      const [around, tilt] = this.#turn;
      choose({ turn: [(around - 2 * left) % 360, withinTilts(tilt + down)].map((degrees) => Number(degrees.toFixed(1))).join(" ") });
    };
    bindTurning(this.#canvas, turnBy, refresh);
  }

  get #turn() {
    const [around, tilt] = setting("turn") ? setting("turn").split(" ").map(Number) : LOOK.turn;
    return [around, withinTilts(tilt)];
  }

  #paint(instant, colours, sharpness, mostPixels) {
    const canvas = this.#canvas;
    const density = Math.min(sharpness * devicePixelRatio, Math.sqrt(mostPixels / (canvas.clientWidth * canvas.clientHeight)));
    const size = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * density));
    if (!size[0] || !size[1]) return;
    if (this.#image?.width !== size[0] || this.#image.height !== size[1]) [[canvas.width, canvas.height], this.#image] = [size, new ImageData(...size)];
    paintSurface(this.#image, instant, colours, this.#turn);
    canvas.getContext("2d", { alpha: false }).putImageData(this.#image, 0, 0);
    mark(this.card, { t: instant.t, sharp: sharpness > 1 });
  }

  // Without a moment, `excuse` says why. A picture that stays is painted again with more pixels.
  draw(instant, colours, excuse) {
    clearTimeout(this.#sharpening);
    say(one(".cover", this.card), instant.isMoment ? "" : excuse);
    if (!instant.isMoment) return;
    const { profiles, determinedTo } = instant;
    const [rim, depth] = [profiles.r.at(-1), profiles.height.at(-1)];
    const assumed = determinedTo < rim * (1 - 1e-6) ? " The grey part is assumed." : "";
    say(one(".caption", this.card), `It is ${depth.toFixed(depth < 0.1 ? 3 : 1)} deep, out to r = ${Number(rim.toPrecision(4))}.${assumed}`);
    this.#paint(instant, colours, 1, MOST_MOVING_PIXELS);
    this.#sharpening = setTimeout(() => this.#paint(instant, colours, 1.7, MOST_STILL_PIXELS), SHARPEN_MS);
  }
}
