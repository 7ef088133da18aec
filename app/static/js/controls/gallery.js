// The pictures that lead into the lessons.
import { all, element, one, say } from "../base/dom.js";
import { on } from "../base/messages.js";
import { order } from "../base/orders.js";

// Returns what opens it. `begin` gets the name of the chosen lesson.
export function bindGallery(begin) {
  const gallery = one("#gallery");

  function card(name, title, key, count) {
    const button = element("button", {}, { cover: key });
    button.append(element("span", { className: "picture" }), element("b", { textContent: title }), element("span", { className: "muted", textContent: `${count} step${count > 1 ? "s" : ""}` }));
    button.addEventListener("click", () => (gallery.close(), begin(name)));
    return button;
  }

  on("Lessons", ({ titles, covers, steps, complaints }) => {
    const count = (name) => steps.filter(({ lesson }) => lesson === name).length;
    one(".covers", gallery).replaceChildren(...Object.entries(titles).map(([name, title]) => card(name, title, covers[name], count(name))));
    say(one(".problem", gallery), complaints.join(" "));
  });
  on("CoverImage", ({ jpeg }, { key }) => {
    const src = URL.createObjectURL(new Blob([jpeg], { type: "image/jpeg" }));
    for (const place of all(`[data-cover="${key}"] .picture`, gallery)) place.replaceChildren(element("img", { src, alt: "" }));
  });
  return () => (gallery.showModal(), order("AskCovers", {}));
}
