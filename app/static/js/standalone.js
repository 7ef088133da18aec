// An exported page: the player, with its answers packed into the file.
import { all, mark, one, root } from "./base/dom.js";
import { answerTo, bytesOf, deliver, unpack } from "./base/messages.js";
import { follow, isDark } from "./base/settings.js";
import { bindControls } from "./controls/controls.js";
import { Collapse } from "./play/collapse.js";
import { FateTrack } from "./views/fate_track.js";

for (const option of all('option[value="sky_grid"]')) option.remove(); // its map would take the room of many frames
bindControls();
follow(["system"], () => mark(root, { dark: Number(isDark()) }));
const slider = one("#runs input");
const track = new FateTrack(slider);
const collapse = new Collapse();

unpack(bytesOf(host.packet)).then((messages) => {
  const choices = messages.filter(({ type }) => type === "Wanted");
  const runs = () => choices.map((wanted) => answerTo(wanted.answers.run).run);
  deliver(messages.filter((message) => !choices.includes(message)));
  runs().forEach(({ outcome }, index) => track.note("", index, outcome.name));
  const show = () => {
    one("#runs output").value = slider.ariaValueText = String(runs()[slider.value].about.amplitude);
    deliver([choices[slider.value]]);
    collapse.mark(false);
  };
  slider.addEventListener("input", show);
  show();
});
