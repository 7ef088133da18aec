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

export const base64Of = (blob) =>
  new Promise((done, fail) => Object.assign(new FileReader(), { onload: ({ target }) => done(target.result.split(",")[1] ?? ""), onerror: fail }).readAsDataURL(blob));

// Returns the function that uploads a file under a name. `refuse` hears if the browser cannot read it.
export function uploader(name, limit, refuse) {
  let file;
  const send = async (offset) => {
    // Of a file that is too large, Python needs only the size to refuse it.
    const isTooLarge = file.size > limit;
    const end = isTooLarge ? 0 : offset + CHUNK_BYTES;
    const chunk = await base64Of(file.slice(offset, end)).catch(() => null);
    if (chunk === null) refuse("The browser could not read the file.");
    else order("Upload", { name, offset, size: file.size, chunk });
    showTask({ upload: chunk !== null && !isTooLarge && end < file.size ? { sentence: "Sending the file…", share_done: offset / file.size } : null });
  };
  on("NextChunk", (nextChunk) => nextChunk.name === name && send(nextChunk.offset));
  return (chosen) => ((file = chosen), send(0));
}

export function bindFiles(transport) {
  for (const row of all("[data-upload]")) {
    const [input, upload] = [one("input", row), uploader(row.dataset.control, Number(row.dataset.upload), (text) => say(one(".error", row), text))];
    one("button", row).addEventListener("click", () => input.click());
    input.addEventListener("change", () => {
      const [file] = input.files;
      input.value = ""; // so that the same file, once mended, can be chosen again
      if (file) upload(file);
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
