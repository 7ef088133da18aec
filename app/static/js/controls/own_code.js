// The dialog in which a visitor checks their own code.
import { all, element, one, say } from "../base/dom.js";
import { on } from "../base/messages.js";
import { figures, reveal } from "../figures/figures.js";
import { base64Of, uploader } from "./files.js";

const inOrder = new Intl.Collator("en", { numeric: true }).compare; // so that n300 comes before n1200

function lineOf(tag, cell, texts) {
  const line = element(tag);
  line.append(...texts.map((textContent) => element(cell, { textContent })));
  return line;
}

export function bindOwnCode() {
  const dialog = one("#own-code");
  const [input, button, verdict, result] = ["[type=file]", ".choose", ".verdict", ".result"].map((selector) => one(selector, dialog));
  const tell = (text) => (say(verdict, text), (result.hidden = true));
  const upload = uploader("comparison", Number(button.dataset.limit), tell);
  let files = [];

  function send() {
    if (!files.length) return;
    const settings = Object.fromEntries(all("[type=text]", dialog).map(({ name, value }) => [name, value]));
    tell("Comparing…");
    upload(new Blob([JSON.stringify({ ...settings, files })]));
  }

  // The settings may have changed since the dialog was last open.
  one("#open-own-code").addEventListener("click", () => (dialog.showModal(), send()));
  button.addEventListener("click", () => input.click());
  for (const box of all("[type=text]", dialog)) box.addEventListener("change", send);
  input.addEventListener("change", async () => {
    const chosen = [...input.files].sort((first, second) => inOrder(first.name, second.name));
    input.value = "";
    if (chosen.reduce((sum, { size }) => sum + size, 0) > button.dataset.limit) return tell(`The files are larger than the limit of ${button.dataset.limit / 1e6} MB.`);
    files = await Promise.all(chosen.map(async (file) => [file.name, await base64Of(file)])).catch(() => (tell("The browser could not read the files."), []));
    send();
  });
  on("ComparisonResult", ({ rows, verdict: text, warnings, drawing }) => {
    tell(text);
    if (!drawing) return;
    result.hidden = false;
    one("tbody", dialog).replaceChildren(...rows.map((row) => lineOf("tr", "td", row)));
    one(".notes", dialog).replaceChildren(...warnings.map(({ sentence }) => element("p", { textContent: sentence, className: "muted" })));
    for (const layer of Object.keys(figures.own_code.keys)) figures.own_code.set(layer, null);
    figures.own_code.draw(drawing);
    reveal();
  });
}
