// Translating a text as it is typed.
import { byId, direction, element, post, report, show } from "./shared.js";

const ALTERNATIVES = 4;
let latest;

// Each target word under the source words that gave it. Offsets count code points.
function wordPairs(source, target, links) {
  const [sourceCharacters, targetCharacters] = [Array.from(source), Array.from(target)];
  const groups = new Map();
  for (const [start, end, from, to] of links.toSorted((a, b) => a[2] - b[2] || a[0] - b[0])) {
    if (!groups.has(from)) groups.set(from, { sources: [], word: targetCharacters.slice(from, to) });
    groups.get(from).sources.push(sourceCharacters.slice(start, end).join(""));
  }
  return Array.from(groups.values(), ({ sources, word }) => {
    const item = element("li");
    item.append(element("bdi", sources.join(" ")), element("bdi", word.join("")));
    return item;
  });
}

function display(source, { translatedText = "", links = [], alternatives = [] }) {
  byId("translation").textContent = translatedText;
  byId("links").replaceChildren(...wordPairs(source, translatedText, links));
  byId("links").dir = getComputedStyle(byId("translation")).direction;
  byId("links-section").hidden = !links.length;
  byId("alternatives").replaceChildren(...alternatives.map((text) => element("li", text)));
  for (const item of byId("alternatives").children) item.dir = "auto";
  byId("alternatives-section").hidden = !alternatives.length;
}

export async function translate() {
  latest?.abort();
  const { signal } = (latest = new AbortController());
  const q = byId("source").value;
  show("error", "");
  if (!q.trim() || !direction()) return display(q, {});
  byId("source").lang = direction().source;
  byId("translation").lang = direction().target;
  try {
    const fields = { q, ...direction(), alternatives: ALTERNATIVES, links: true };
    display(q, await (await post("translate", fields, signal)).json());
  } catch (error) {
    report(error);
    if (!signal.aborted) display(q, {});
  }
}
