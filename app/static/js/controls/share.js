// The Share menu.
import { all, one } from "../base/dom.js";
import { on } from "../base/messages.js";
import { order } from "../base/orders.js";
import { currentLink } from "./address.js";
import { notify } from "./shell.js";

const address = () => new URL(location.pathname + currentLink(), location.href);

function frame() {
  const url = address();
  for (const name of ["lesson", "step"]) url.searchParams.delete(name);
  url.searchParams.set("show", all("#embedded-parts :checked").map(({ value }) => value).join() || "disc");
  const element = Object.assign(document.createElement("iframe"), { width: 600, height: 400, title: "Collapse Lab" });
  element.setAttribute("src", url.href);
  element.style.border = "0";
  return element.outerHTML;
}

function copies(button, text) {
  const label = button.textContent;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = label), 1500);
    } catch {
      prompt("Copy this:", text()); // the clipboard is closed to plain http
    }
  });
}

export function bindShare() {
  const menu = one("#share");
  one("#open-share").addEventListener("click", () => (menu.showModal(), notify("")));
  copies(one("#copy-link"), () => address().href);
  copies(one("#copy-frame"), frame);
  for (const button of all("#exports button, #exporting button")) {
    button.addEventListener("click", () => {
      notify(""); // an earlier export's error is not this one's
      order("Export", { name: button.value, title: one("#export-title").value, amplitudes: one("#export-amplitudes").value });
    });
  }
  for (const box of all("#export-title, #export-amplitudes")) box.addEventListener("input", () => notify(""));
  on("Waiting", ({ export: done }) => {
    [one("#exporting").hidden, one("#exporting progress").value] = [done === null, done ?? 0];
    for (const button of all("#exports button")) button.disabled = done !== null;
  });
}
