"use strict";
// Corpus text reaches the page only as text nodes, never as markup.

const PAGE_SIZE = 5;
const byId = (id) => document.getElementById(id);
const testSets = JSON.parse(byId("test-sets").textContent);
const hiddenSystems = new Set();
let first = 0;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function currentSet() {
  return testSets[byId("test-set").selectedIndex];
}

function shownSystems() {
  return currentSet().systems.filter((system) => !hiddenSystems.has(system.name));
}

function readQuery() {
  const text = byId("search").value.trim().normalize("NFC");
  const number = /^#(\d+)$/.exec(text);
  if (number) return { line: Number(number[1]) - 1 };
  const literal = text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  return text ? { pattern: new RegExp(`(${literal})`, "iu") } : {};
}

function matchingLines(query) {
  const set = currentSet();
  const outputs = shownSystems().map((system) => system.lines);
  const texts = [set.source, ...set.references, ...outputs];
  const mustDiffer = byId("differ").checked;
  return [...set.source.keys()].filter((line) => {
    if (query.line !== undefined) return line === query.line;
    if (mustDiffer && outputs.every((lines) => lines[line] === outputs[0][line])) return false;
    return !query.pattern || texts.some((lines) => query.pattern.test(lines[line]));
  });
}

function highlighted(text, pattern) {
  if (!pattern) return [text];
  return text.split(pattern).map((part, index) => (index % 2 ? element("mark", {}, part) : part));
}

function sentenceCard(line, pattern) {
  const set = currentSet();
  const card = element("dl", { className: "sentence" });
  function addRow(label, lines, className, lang) {
    const text = element("span", { lang, dir: "auto" }, ...highlighted(lines[line], pattern));
    const cell = element("dd", { className }, text);
    card.append(element("dt", { className }, label), cell);
    return cell;
  }
  addRow(`Source #${line + 1}`, set.source, "given source", set.sourceLanguage);
  for (const lines of set.references) addRow("Reference", lines, "given", set.targetLanguage);
  for (const system of shownSystems()) {
    const cell = addRow(system.name, system.lines, "output", set.targetLanguage);
    const member = system.chosen?.[line];
    if (member) cell.append(element("span", { className: "choice" }, `from ${member}`));
  }
  return card;
}

function show(start = 0) {
  const query = readQuery();
  const lines = matchingLines(query);
  const page = lines.slice(start, start + PAGE_SIZE);
  first = start;
  byId("list").replaceChildren(...page.map((line) => sentenceCard(line, query.pattern)));
  byId("count").value = lines.length
    ? `${start + 1}–${start + page.length} of ${lines.length.toLocaleString("en")}`
    : "No sentence matches.";
  byId("previous").disabled = start === 0;
  byId("next").disabled = start + PAGE_SIZE >= lines.length;
}

function systemSwitch({ name }) {
  const box = element("input", { type: "checkbox", checked: !hiddenSystems.has(name) });
  box.addEventListener("change", () => {
    if (box.checked) hiddenSystems.delete(name);
    else hiddenSystems.add(name);
    show();
  });
  return element("label", {}, box, ` ${name}`);
}

function openSet() {
  const switches = byId("systems");
  switches.replaceChildren(switches.firstChild, ...currentSet().systems.map(systemSwitch));
  show();
}

byId("test-set").append(...testSets.map((set) => element("option", {}, set.label)));
byId("test-set").addEventListener("change", openSet);
byId("search").addEventListener("input", () => show());
byId("differ").addEventListener("change", () => show());
byId("previous").addEventListener("click", () => show(first - PAGE_SIZE));
byId("next").addEventListener("click", () => show(first + PAGE_SIZE));
openSet();
