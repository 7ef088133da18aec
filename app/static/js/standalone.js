// An exported page: the player, with its runs packed into the file.
import { all, mark, one, root } from "./base/dom.js";
import { unpack } from "./base/packets.js";
import { Run } from "./base/run.js";
import { follow, isDark } from "./base/settings.js";
import { bindControls } from "./controls/controls.js";
import { Player } from "./play/player.js";
import { Film } from "./sky/lens.js";
import { FateTrack } from "./views/fate_track.js";

async function unpacked() {
  const packed = Uint8Array.from(atob(host.packet), (character) => character.charCodeAt(0));
  const packet = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
  const messages = [...unpack(packet)];
  player.sky.takeHeavens(messages.pop());
  return messages.map((message) => {
    const run = new Run();
    run.take(message);
    return Object.assign(run, { extras: { journey: message.journey, film: message.reels.reduce((film, reel) => film.take(reel), new Film()) } });
  });
}

for (const option of all('option[value="sky_grid"]')) option.remove(); // its map would take the room of many frames
bindControls();
follow(["system"], () => mark(root, { dark: Number(isDark()) }));
const [player, slider] = [new Player(), one("#runs input")];
const track = new FateTrack(slider);

unpacked().then((runs) => {
  runs.forEach(({ outcome }, index) => track.note("", index, outcome.name));
  const show = () => {
    const main = runs[slider.value];
    one("#runs output").value = slider.ariaValueText = String(main.about.amplitude);
    player.showExtras(main.extras);
    player.show({ main, pins: [] });
  };
  slider.addEventListener("input", show);
  show();
});
