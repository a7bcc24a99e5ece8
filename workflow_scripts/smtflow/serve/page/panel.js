// The help beside the active segment: its match, its terms, and what is known of each word.
import { asWord } from "./rows.js";
import { byId, element, report } from "./shared.js";

const TAGS = { same: "span", old: "del", new: "ins" };

function button(text, action) {
  const made = element("button", text);
  made.addEventListener("click", () => Promise.resolve(action()).catch(report));
  return made;
}

export function showMatch({ match, terms = [] }) {
  byId("match-section").hidden = !match;
  if (match) {
    const share = match.is_exact ? "Exact" : `${Math.round(100 * match.similarity)}%`;
    byId("match-title").replaceChildren(`${share} match from `, element("bdi", match.origin || "a correction"));
    byId("match-source").replaceChildren(...match.changes.map(([kind, text]) => element(TAGS[kind], text)));
    byId("match-target").textContent = match.target;
  }
  byId("terms-section").hidden = !terms.length;
  byId("terms").replaceChildren(
    ...terms.map(([source, target]) => {
      const item = element("li");
      item.append(element("bdi", source), " → ", element("bdi", target));
      return item;
    }),
  );
}

// `ask` gets what the server knows of a word, and `change` is given the text with an alternative.
export function showWords(segment, ask, change) {
  const text = byId("text").value.replace(/<\/?\d+\/?>/g, " ").replace(/[_~&](?=\p{L})/gu, "");
  const parts = Array.from(new Intl.Segmenter(undefined, { granularity: "word" }).segment(text));
  const words = new Set(parts.filter((part) => part.isWordLike).map((part) => part.segment));
  const lookUp = async (word) => showWord(word, await ask(word), change);
  byId("words").replaceChildren(
    ...Array.from(words, (word) => {
      const made = button(word, () => lookUp(word));
      if (segment.doubtful?.includes(word)) made.replaceChildren(element("mark", word, { title: "Doubtful" }));
      return made;
    }),
  );
}

function showWord(word, { alternatives, pairs }, change) {
  const inCase = (other) => {
    const isSmall = word[0] === word[0].toLowerCase() && other.slice(1) === other.slice(1).toLowerCase();
    return isSmall ? other.toLowerCase() : other;
  };
  const use = (other) => change(byId("text").value.replace(new RegExp(asWord(word), "u"), () => other));
  const others = alternatives.map(inCase).map((other) => button(other, () => use(other)));
  const items = pairs.map(({ source, target, origin }) => {
    const item = element("li");
    item.append(element("bdi", source), element("bdi", target), element("small", origin));
    return item;
  });
  byId("word").textContent = word;
  byId("others").replaceChildren(...(others.length ? others : ["The model has no other word."]));
  byId("pairs").replaceChildren(...(items.length ? items : [element("li", "The memory has none.")]));
  byId("word-section").hidden = false;
}
