// The sky's diffuse light without a graphics card: a look-up for each pixel, in fewer pixels while it moves.

const [MOVING_PIXELS, STILL_PIXELS] = [70_000, 1_300_000];

export class Band {
  canvas = document.createElement("canvas");
  #image = null;

  constructor(bitmap) {
    const context = Object.assign(document.createElement("canvas"), { width: bitmap.width, height: bitmap.height }).getContext("2d");
    context.drawImage(bitmap, 0, 0);
    this.map = context.getImageData(0, 0, bitmap.width, bitmap.height);
  }

  draw([fullWidth, fullHeight], { spacing, source, tint }, axes, mean, moving) {
    const scale = Math.max(Math.sqrt((fullWidth * fullHeight) / (moving ? MOVING_PIXELS : STILL_PIXELS)), 1);
    const [width, height] = [Math.round(fullWidth / scale), Math.round(fullHeight / scale)];
    if (this.#image?.width !== width || this.#image.height !== height) {
      Object.assign(this.canvas, { width, height });
      this.#image = new ImageData(new Uint8ClampedArray(4 * width * height).fill(255), width);
    }
    const [{ data }, { data: map, width: columns, height: rows }] = [this.#image, this.map];
    const [sines, cosines] = [source.map(Math.sin), source.map(Math.cos)];
    const [[rightX, rightY, rightZ], [upX, upY, upZ], [aheadX, aheadY, aheadZ]] = axes;
    const [stepX, stepY, last] = [fullWidth / width / spacing, fullHeight / height / spacing, source.length - 2];
    for (let row = 0, at = 0; row < height; row++) {
      const y = ((height - 1) / 2 - row) * stepY;
      for (let column = 0; column < width; column++, at += 4) {
        const x = (column - (width - 1) / 2) * stepX;
        const radius = Math.sqrt(x * x + y * y) + 1e-9;
        const ring = Math.min(radius | 0, last);
        const sine = (sines[ring] + (radius - ring) * (sines[ring + 1] - sines[ring])) / radius;
        const cosine = cosines[ring] + (radius - ring) * (cosines[ring + 1] - cosines[ring]);
        const longitude = Math.atan2(sine * (x * rightY + y * upY) + cosine * aheadY, sine * (x * rightX + y * upX) + cosine * aheadX);
        const u = (0.5 + longitude / (2 * Math.PI)) * (columns - 1.001);
        const v = (0.5 + 0.49999 * (sine * (x * rightZ + y * upZ) + cosine * aheadZ)) * (rows - 1.001);
        const near = 4 * ((v | 0) * columns + (u | 0));
        const du = u - (u | 0), dv = v - (v | 0), far = near + 4 * columns, blur = tint[4 * ring + 3];
        for (let part = 0; part < 3; part++) {
          const below = map[near + part] + du * (map[near + part + 4] - map[near + part]);
          const light = below + dv * (map[far + part] + du * (map[far + part + 4] - map[far + part]) - below);
          data[at + part] = tint[4 * ring + part] * (light + blur * (mean[part] - light));
        }
      }
    }
    this.canvas.getContext("2d").putImageData(this.#image, 0, 0);
  }
}
