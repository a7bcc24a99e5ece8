// Showing one segment as a row.
import { element } from "./shared.js";

const DOUBTFUL = 0.5;
const MARKER = String.raw`</?\d+/?>`;

export const textOf = (segment) => segment.text ?? segment.draft ?? "";
export const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
// Scripts without spaces have no edges to their words.
const LETTER = String.raw`[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Arabic}\p{sc=Hebrew}]`;
export const asWord = (text) => `(?<!${LETTER})${escaped(text)}(?!${LETTER})`;

// Gives the text's nodes, with a mark round each marker, glossary term and weak word.
function marked(text, terms = [], weak = []) {
  const kinds = [
    ["marker", "Markup", MARKER],
    ["term", "Glossary term", terms.map(asWord).join("|")],
    ["weak", "Unknown or doubtful", weak.map(asWord).join("|")],
  ];
  const pattern = new RegExp(kinds.map((kind) => `(${kind[2] || "(?!)"})`).join("|"), "giu");
  const nodes = [];
  let end = 0;
  for (const match of text.matchAll(pattern)) {
    const [className, title] = kinds[match.slice(1).findIndex(Boolean)];
    nodes.push(text.slice(end, match.index), element("mark", match[0], { className, title }));
    end = match.index + match[0].length;
  }
  return [...nodes, text.slice(end)];
}

function stateOf(segment) {
  if (segment.problems?.length) return ["broken", "broken"];
  if (segment.confirmed) return ["confirmed", "confirmed"];
  if (segment.text !== undefined) return ["", "edited"];
  if (segment.confidence === undefined) return ["", "…"];
  const isDoubtful = segment.confidence < DOUBTFUL;
  const share = `${Math.round(100 * segment.confidence)}%`;
  return isDoubtful ? ["doubtful", `${share}, check`] : ["", segment.match?.is_exact ? "memory" : share];
}

export function newRow(segment, languages) {
  const row = element("li");
  row.dataset.number = segment.number;
  row.append(
    element("span", "", { className: "state" }),
    element("div", "", { className: "source", dir: "auto", lang: languages.source }),
    element("div", "", { className: "target", dir: "auto", lang: languages.target }),
  );
  return row;
}

export function paint(segment, isActive) {
  const [state, source, target] = segment.row.children;
  const [kind, label] = stateOf(segment);
  const terms = (side) => segment.terms?.map((pair) => pair[side]);
  segment.row.className = `${kind} ${isActive ? "active" : ""}`;
  state.textContent = `${segment.number + 1}\n${label}`;
  source.replaceChildren(...marked(segment.source, terms(0), segment.unknown));
  if (segment.context) source.append(element("span", segment.context, { className: "context" }));
  target.replaceChildren(...marked(textOf(segment), terms(1), segment.text === undefined ? segment.doubtful : []));
}
