// The same on a graphics card, in every pixel.
import { onRemoval } from "../base/dom.js";

const VERTICES = `#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0, 1); }`;
const PIXELS = `#version 300 es
precision highp float;
uniform sampler2D map;
uniform highp sampler2D sources, tints;
uniform mat3 axes;
uniform vec3 view, mean;
out vec4 colour;
void main() {
  vec2 place = (gl_FragCoord.xy - view.xy / 2.0) / view.z;
  float radius = length(place) + 1e-6;
  ivec2 ring = ivec2(radius, 0);
  float angle = mix(texelFetch(sources, ring, 0).r, texelFetch(sources, ring + ivec2(1, 0), 0).r, fract(radius));
  vec3 to = axes * vec3(sin(angle) * place / radius, cos(angle));
  vec4 tint = texelFetch(tints, ring, 0);
  vec3 light = texture(map, 0.5 + vec2(atan(to.y, to.x) / 6.2831853, to.z / 2.0)).rgb;
  colour = vec4(tint.rgb * mix(light, mean / 255.0, tint.a), 1);
}`;

export class GpuBand {
  // Null where the browser would only imitate a graphics card, which is slower than doing without.
  static ifPossible(bitmap) {
    const gl = document.createElement("canvas").getContext("webgl2", { failIfMajorPerformanceCaveat: true, antialias: false });
    const driver = gl?.getExtension("WEBGL_debug_renderer_info");
    if (!gl || /swiftshader|llvmpipe|software/i.test(driver && gl.getParameter(driver.UNMASKED_RENDERER_WEBGL))) return null;
    const band = new GpuBand(gl, bitmap);
    return gl.getProgramParameter(band.program, gl.LINK_STATUS) ? band : null;
  }

  constructor(gl, bitmap) {
    const program = gl.createProgram();
    Object.assign(this, { gl, program, canvas: gl.canvas });
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTICES], [gl.FRAGMENT_SHADER, PIXELS]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
    ["tints", "sources", "map"].forEach((name, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(gl.TEXTURE_2D, filter, name === "map" ? gl.LINEAR : gl.NEAREST);
      gl.uniform1i(gl.getUniformLocation(program, name), unit);
    });
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGB, gl.RGB, gl.UNSIGNED_BYTE, bitmap);
    onRemoval(() => gl.getExtension("WEBGL_lose_context")?.loseContext());
  }

  get lost() {
    return this.gl.isContextLost();
  }

  draw([width, height], { spacing, source, tint }, axes, mean) {
    const { gl, canvas, program } = this;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    [[gl.RGBA32F, gl.RGBA, tint], [gl.R32F, gl.RED, Float32Array.from(source)]].forEach(([stored, format, values], unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.texImage2D(gl.TEXTURE_2D, 0, stored, source.length, 1, 0, format, gl.FLOAT, values);
    });
    gl.uniformMatrix3fv(gl.getUniformLocation(program, "axes"), false, axes.flat());
    gl.uniform3f(gl.getUniformLocation(program, "view"), width, height, spacing);
    gl.uniform3fv(gl.getUniformLocation(program, "mean"), mean);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
