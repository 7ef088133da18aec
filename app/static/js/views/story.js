// The line that says in words what is happening. page/story.py has the sentences.
import { mark, one, say } from "../base/dom.js";

const STORY = host.assets.story;
const line = one("#story");
const [sentence, suggestion] = [one(".sentence", line), one(".suggestion", line)];

// The line keeps room for its longest text, so that the plots do not jump when the text changes.
const longestOf = (texts) => texts.reduce((longest, text) => (text.length > longest.length ? text : longest));
const stories = Object.values(STORY);
mark(line, { longest: longestOf(stories.map((parts) => parts.join(" "))), longestSentence: longestOf(stories.map(([text]) => text)) });

export function tellStory({ stage, inside, singular }, about) {
  const [text, next] = STORY[singular ? "singular" : inside ? "inside" : stage];
  say(sentence, text);
  say(suggestion, next.replace("{strength}", about.strength));
}

export function clearStory() {
  say(sentence, "There is no run with these settings.");
  say(suggestion, "");
}
