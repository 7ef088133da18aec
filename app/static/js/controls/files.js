// Uploads, chunk by chunk as Python asks for them, and downloads.
import { all, element, one, say } from "../base/dom.js";
import { on } from "../base/messages.js";
import { order } from "../base/orders.js";
import { setting } from "../base/state.js";

const CHUNK_BYTES = 500_000;

const tasks = { upload: null, python: null };

function showTask(change) {
  Object.assign(tasks, change);
  const task = tasks.upload ?? tasks.python;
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
      // Of a file that is too large, Python needs only the size to refuse it.
      const isTooLarge = file.size > Number(row.dataset.upload);
      const end = isTooLarge ? 0 : offset + CHUNK_BYTES;
      reader.onload = () => {
        order("Upload", { name, offset, size: file.size, chunk: reader.result.split(",")[1] ?? "" });
        showTask({ upload: !isTooLarge && end < file.size ? { sentence: "Sending the file…", share_done: offset / file.size } : null });
      };
      reader.onerror = () => {
        say(one(".error", row), "The browser could not read the file.");
        showTask({ upload: null });
      };
      reader.readAsDataURL(file.slice(offset, end));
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
  on("Waiting", ({ task }) => showTask({ python: task }));
  on("Download", ({ name, content }) => {
    const anchor = element("a", { download: name, href: URL.createObjectURL(new Blob([content])) });
    anchor.click();
    setTimeout(() => URL.revokeObjectURL(anchor.href), 60000);
  });
}
