// Sends a file chunk by chunk; the server asks for each next one, or refuses by the size in the first.
export function render({ model, el }) {
  el.className = "row";
  el.innerHTML = `<button type="button"></button><span class="help" tabindex="0" role="note">?</span>
    <input type="file" hidden><p class="error" role="alert"></p>`;
  const [button, help, input, error] = el.children;
  button.textContent = input.ariaLabel = model.label;
  help.dataset.help = help.ariaLabel = model.help_text;

  let file;
  const send = (offset) => {
    const reader = new FileReader();
    reader.onload = () => model.send_msg({ offset, size: file.size, chunk: reader.result.split(",")[1] ?? "" });
    reader.onerror = () => (error.textContent = "The browser could not read the file.");
    reader.readAsDataURL(file.slice(offset, file.size > model.max_bytes ? 0 : offset + model.chunk_bytes));
  };
  button.addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    [file] = input.files;
    input.value = ""; // so that the same file, once mended, can be chosen again
    if (file) send(0);
  });
  model.on("msg:custom", send);
  model.on("error", () => (error.textContent = model.error));
}
