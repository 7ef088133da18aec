// The card of the night sky: what it shows, and turning it by hand.
import { mark, one, say } from "../base/dom.js";
import { choose, follow, setting } from "../base/settings.js";
import { Band } from "./band.js";
import { GpuBand } from "./band_gpu.js";
import { axesFor, ringsAt } from "./lens.js";
import { drawStars, sortStars } from "./stars.js";

const MOST_PIXELS = 2_200_000;
const KEY_DEGREES = 3;
const OPAQUE_BLACK = new Uint32Array(Uint8Array.of(0, 0, 0, 255).buffer)[0];
export const isSky = () => setting("disc").startsWith("sky");

export class Sky {
  card = one("#sky");
  #canvas = one("canvas", this.card);
  #heavens = {};
  #sorted = null;
  #image = null;
  #held = null;
  #film = null;

  constructor(refresh) {
    const canvas = this.#canvas;
    this.refresh = refresh;
    new ResizeObserver(refresh).observe(canvas);
    follow(["gaze"], () => ((this.#sorted = null), refresh()));
    canvas.addEventListener("pointerdown", (event) => ((this.#held = event), canvas.setPointerCapture(event.pointerId)));
    canvas.addEventListener("lostpointercapture", () => ((this.#held = null), refresh()));
    canvas.addEventListener("pointermove", (event) => {
      if (!this.#held) return;
      const degrees = 70 / canvas.clientHeight;
      this.#turn((this.#held.clientX - event.clientX) * degrees, (event.clientY - this.#held.clientY) * degrees);
      this.#held = event;
    });
    canvas.addEventListener("keydown", (event) => {
      const turn = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      if (!turn) return;
      this.#turn(...turn.map((share) => share * KEY_DEGREES));
      event.preventDefault();
    });
  }

  async takeHeavens(heavens) {
    const bitmap = await createImageBitmap(new Blob([heavens.map], { type: "image/jpeg" }));
    this.#heavens[heavens.look] = { ...heavens, bitmap, band: GpuBand.ifPossible(bitmap) };
    this.refresh();
  }

  get #gaze() {
    return setting("gaze") ? setting("gaze").split(" ").map(Number) : host.assets.gaze;
  }

  #turn(right, up) {
    const [[longitude, latitude], tilt] = [this.#gaze, this.#heavens[setting("disc")]?.optics.tilt ?? 0];
    const [east, north] = [right * Math.cos(tilt) + up * Math.sin(tilt), up * Math.cos(tilt) - right * Math.sin(tilt)];
    const turned = [((longitude + east + 540) % 360) - 180, Math.min(Math.max(latitude + north, -90), 90)];
    choose("gaze", turned.map((degrees) => Number(degrees.toFixed(2))).join(" "));
  }

  // Until a new run's film has reached this time, the last one stands in for it, dimmed.
  draw(film, t, playing) {
    const [canvas, heavens] = [this.#canvas, this.#heavens[setting("disc")]];
    const reached = film?.frames.at(-1)?.t >= t * (1 - 1e-9);
    if (reached) this.#film = film;
    say(one(".cover", this.card), (!reached && film?.trouble) || (heavens && this.#film ? "" : "Following the light…"));
    mark(this.card, { stale: !reached });
    const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (canvas.clientWidth * canvas.clientHeight)));
    const size = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * density));
    if (!heavens || !this.#film || !size[0] || !size[1]) return;
    if (this.#image?.width !== size[0] || this.#image.height !== size[1]) {
      [canvas.width, canvas.height] = size;
      this.#image = new ImageData(...size);
    }
    const [axes, rings] = [axesFor(this.#gaze, heavens.optics.tilt), ringsAt(this.#film, t, size, heavens)];
    if (!heavens.band || heavens.band.lost) heavens.band = new Band(heavens.bitmap);
    heavens.band.draw(size, rings, axes, heavens.optics.mean_light, playing || Boolean(this.#held));
    new Uint32Array(this.#image.data.buffer).fill(OPAQUE_BLACK);
    drawStars(this.#image, (this.#sorted ??= sortStars(heavens, axes)), rings, heavens);
    const context = Object.assign(canvas.getContext("2d", { alpha: false }), { globalCompositeOperation: "lighter" });
    context.putImageData(this.#image, 0, 0);
    context.drawImage(heavens.band.canvas, 0, 0, ...size);
    mark(this.card, { t, gpu: heavens.band instanceof GpuBand });
  }
}
