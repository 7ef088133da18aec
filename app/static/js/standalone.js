// An exported page: the player, with its runs packed into the file.
import { bindControls } from "./controls.js";
import { all, one } from "./dom.js";
import { FateTrack } from "./fate_track.js";
import { unpack } from "./packets.js";
import { Player } from "./player.js";
import { Run } from "./run.js";

const packed = Uint8Array.from(atob(one("#packet").textContent), (character) => character.charCodeAt(0));
const packet = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
const runs = [...unpack(packet)].map((message) => {
  const run = new Run();
  run.take(message);
  return run;
});

for (const option of all('option[value="conformal"]')) option.remove(); // only a server computes it
bindControls();
const [player, slider] = [new Player(), one("#runs input")];
const track = new FateTrack(slider);
runs.forEach(({ outcome }, index) => track.note("", index, outcome.name));

function show() {
  const main = runs[slider.value];
  one("#runs output").value = slider.ariaValueText = String(main.about.amplitude);
  player.show({ main, pins: [] });
}
slider.addEventListener("input", show);
show();
