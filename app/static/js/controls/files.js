// Uploads, chunk by chunk as Python asks for them, and downloads.
import { all, element, one, say } from "../base/dom.js";
import { on } from "../base/messages.js";
import { order } from "../base/orders.js";
import { setting } from "../base/state.js";

const CHUNK_BYTES = 500_000;

function showTask(task) {
  const bar = one("#task progress");
  one("#task").hidden = !task;
  say(one("#task p"), task?.sentence ?? "");
  if (Number.isFinite(task?.share_done)) bar.value = task.share_done;
  else bar.removeAttribute("value");
}

export function bindFiles(transport) {
  for (const row of all("[data-upload]")) {
    const [input, name] = [one("input", row), row.dataset.control];
    let file;
    const send = (offset) => {
      const reader = new FileReader();
      reader.onload = () => order("Upload", { name, offset, size: file.size, chunk: reader.result.split(",")[1] ?? "" });
      reader.onerror = () => say(one(".error", row), "The browser could not read the file.");
      // Of a file that is too large, Python needs only the size to refuse it.
      reader.readAsDataURL(file.slice(offset, file.size > Number(row.dataset.upload) ? 0 : offset + CHUNK_BYTES));
    };
    on("NextChunk", (nextChunk) => nextChunk.name === name && send(nextChunk.offset));
    one("button", row).addEventListener("click", () => input.click());
    input.addEventListener("change", () => {
      [file] = input.files;
      input.value = ""; // so that the same file, once mended, can be chosen again
      if (file) send(0);
    });
  }
  for (const button of all("#saves button")) button.addEventListener("click", () => order("Save", { name: button.value, t: transport.position, clock: setting("clock") }));
  on("Waiting", ({ task }) => showTask(task));
  on("Download", ({ name, content }) => {
    const anchor = element("a", { download: name, href: URL.createObjectURL(new Blob([content])) });
    anchor.click();
    setTimeout(() => URL.revokeObjectURL(anchor.href), 60000);
  });
}
