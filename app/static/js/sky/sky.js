// The card of the night sky: what it shows, and turning it by hand.
import { mark, one, say } from "../base/dom.js";
import { on } from "../base/messages.js";
import { choose, follow, setting } from "../base/state.js";
import { bindTurning } from "../base/turning.js";
import { Band } from "./band.js";
import { GpuBand } from "./band_gpu.js";
import { axesFor, ringsAt } from "./lens.js";
import { drawStars, sortStars } from "./stars.js";

const MOST_PIXELS = 2_200_000;
const OPAQUE_BLACK = new Uint32Array(Uint8Array.of(0, 0, 0, 255).buffer)[0];
export const isSky = () => setting("disc").startsWith("sky");

export class Sky {
  card = one("#sky");
  #canvas = one("canvas", this.card);
  #starMaps = {};
  #sorted = null;
  #image = null;
  #isHeld;
  #lensing = null;
  #t = 0;

  constructor(refresh) {
    const canvas = this.#canvas;
    this.refresh = refresh;
    on("StarMap", (starMap) => this.#take(starMap));
    new ResizeObserver(refresh).observe(canvas);
    follow(["gaze"], () => ((this.#sorted = null), refresh()));
    this.#isHeld = bindTurning(canvas, (right, up) => this.#turn(right, up), refresh);
  }

  async #take(starMap) {
    const bitmap = await createImageBitmap(new Blob([starMap.jpeg], { type: "image/jpeg" }));
    this.#starMaps[starMap.look] = { starMap, bitmap, band: GpuBand.ifPossible(bitmap) };
    this.refresh();
  }

  get #gaze() {
    return setting("gaze") ? setting("gaze").split(" ").map(Number) : host.assets.gaze;
  }

  #turn(right, up) {
    const [[longitude, latitude], tilt] = [this.#gaze, this.#starMaps[setting("disc")]?.starMap.optics.tilt ?? 0];
    const [east, north] = [right * Math.cos(tilt) + up * Math.sin(tilt), up * Math.cos(tilt) - right * Math.sin(tilt)];
    const turned = [((longitude + east + 540) % 360) - 180, Math.min(Math.max(latitude + north, -90), 90)];
    choose({ gaze: turned.map((degrees) => Number(degrees.toFixed(2))).join(" ") });
  }

  // Painting is slow, so it is not done for frames that end before the time on the screen.
  wouldChange(lensing) {
    const isReached = Boolean(lensing?.trouble) || lensing?.frames.at(-1)?.t >= this.#t * (1 - 1e-9);
    this.hasReached &&= isReached;
    if (!isReached) mark(this.card, { stale: true });
    return isReached || !this.#lensing;
  }

  // Until a new run's light has reached this time, the last one stands in for it, dimmed.
  draw(lensing, t, playing) {
    const [canvas, backdrop] = [this.#canvas, this.#starMaps[setting("disc")]];
    const starMap = backdrop?.starMap;
    const reached = lensing?.frames.at(-1)?.t >= t * (1 - 1e-9);
    [this.#t, this.hasReached] = [t, reached || Boolean(lensing?.trouble)];
    if (reached) this.#lensing = lensing;
    say(one(".caption", this.card), this.#lensing?.assumption ?? "");
    say(one(".cover", this.card), (!reached && lensing?.trouble) || (starMap && this.#lensing ? "" : "Following the light…"));
    mark(this.card, { stale: !reached });
    const density = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (canvas.clientWidth * canvas.clientHeight)));
    const size = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * density));
    if (!starMap || !this.#lensing || !size[0] || !size[1]) return;
    if (this.#image?.width !== size[0] || this.#image.height !== size[1]) {
      [canvas.width, canvas.height] = size;
      this.#image = new ImageData(...size);
    }
    const [axes, rings] = [axesFor(this.#gaze, starMap.optics.tilt), ringsAt(this.#lensing, t, size, starMap)];
    if (!backdrop.band || backdrop.band.lost) backdrop.band = new Band(backdrop.bitmap);
    backdrop.band.draw(size, rings, axes, starMap.optics.mean_light, playing || this.#isHeld());
    new Uint32Array(this.#image.data.buffer).fill(OPAQUE_BLACK);
    drawStars(this.#image, (this.#sorted ??= sortStars(starMap.stars, axes)), rings, starMap);
    const context = Object.assign(canvas.getContext("2d", { alpha: false }), { globalCompositeOperation: "lighter" });
    context.putImageData(this.#image, 0, 0);
    context.drawImage(backdrop.band.canvas, 0, 0, ...size);
    mark(this.card, { t, gpu: backdrop.band instanceof GpuBand });
  }
}
