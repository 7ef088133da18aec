// Uploads, chunk by chunk as the server asks for them, and downloads.
import { all, one, say } from "../base/dom.js";

const CHUNK_BYTES = 500_000;
const senders = {};

export function bindUploads(order) {
  for (const row of all("[data-upload]")) {
    const [input, kind] = [one("input", row), row.dataset.control];
    let file;
    senders[kind] = (offset) => {
      const reader = new FileReader();
      const chunk = () => reader.result.split(",")[1] ?? "";
      reader.onload = () => order("upload", { action: "upload", value: kind, offset, size: file.size, chunk: chunk() });
      reader.onerror = () => say(one(".error", row), "The browser could not read the file.");
      // Of a file that is too large, the server needs only the size to refuse it.
      reader.readAsDataURL(file.slice(offset, file.size > Number(row.dataset.upload) ? 0 : offset + CHUNK_BYTES));
    };
    one("button", row).addEventListener("click", () => input.click());
    input.addEventListener("change", () => {
      [file] = input.files;
      input.value = ""; // so that the same file, once mended, can be chosen again
      if (file) senders[kind](0);
    });
  }
}

export const sendNextChunk = ({ value, offset }) => senders[value](offset);

export function download({ name, content }) {
  const anchor = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([content])) });
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60000);
}
