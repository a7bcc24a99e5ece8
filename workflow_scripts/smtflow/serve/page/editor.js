// The editor. Its one text field moves to the row of the active segment.
import { showMatch, showWords } from "./panel.js";
import { newRow, paint, textOf } from "./rows.js";
import { Outbox, recent } from "./saving.js";
import { byId, element, post, report, show } from "./shared.js";

const DRAFTS_AT_ONCE = 40;
const PAUSE_MS = 150;
const RETRY_MS = 2000;
const [field, desk] = [byId("text"), byId("desk")];
// The open document. `lessons` counts what the model has learnt, so that older drafts are made again.
let work, timer;
let rest = "";

const send = (action, fields = {}, { id } = work) => post(`documents/${id}/${action}`, fields);
const ask = async (...given) => (await send(...given)).json();
const repaint = (segment) => paint(segment, segment === work.active);

export function listRecent() {
  const items = Object.entries(recent.all()).map(([id, name]) => {
    const item = element("li");
    item.append(element("a", name, { href: `#${id}`, dir: "auto" }));
    return item;
  });
  byId("recent").replaceChildren(...items);
  byId("recent-section").hidden = !items.length;
}

export async function closeDocument() {
  const old = work;
  work = undefined;
  clearTimeout(timer);
  byId("editor").hidden = byId("broken-section").hidden = true;
  await old?.outbox.send();
}

export async function openDocument(address) {
  const id = encodeURIComponent(address);
  const opened = await ask("read", {}, { id }).catch((error) => {
    if (error.status === 404) recent.set(id, undefined);
    throw error;
  });
  if (location.hash !== `#${address}`) return;
  const own = (work = { ...opened, id, lessons: 0 });
  own.outbox = new Outbox(id, (...given) => own === work && onSaved(...given), onFailure);
  for (const edit of own.outbox.waiting) Object.assign(own.segments[edit.number], edit);
  own.segments.forEach((segment, number) => {
    Object.assign(segment, { number, lesson: -1 }).row = newRow(segment, own);
    repaint(segment);
  });
  recent.set(id, own.name);
  byId("name").textContent = own.name;
  byId("status").textContent = own.learns ? "" : "Start the server with --memory, and it learns what you confirm.";
  byId("sort").checked = false;
  field.lang = own.target;
  byId("editor").hidden = false;
  arrange();
  activate(own.segments.find((segment) => !segment.confirmed) ?? own.segments[0]);
  own.outbox.send();
}

function arrange() {
  const rank = (segment) => (segment.problems?.length ? -1 : segment.confirmed ? 3 : (segment.confidence ?? 2));
  work.order = byId("sort").checked ? work.segments.toSorted((a, b) => rank(a) - rank(b)) : work.segments;
  const rows = document.createDocumentFragment();
  for (const segment of work.order) rows.append(segment.row);
  byId("segments").replaceChildren(rows);
}

function showProgress() {
  const count = (test) => work.segments.filter(test).length;
  const left = count((segment) => segment.draft === undefined && segment.text === undefined);
  const confirmed = `${count((segment) => segment.confirmed)} of ${work.segments.length} confirmed`;
  byId("progress").textContent = confirmed + (left ? `, ${left} being translated` : "");
}

// Translates the segments from the active one on, and then those before it.
async function fetchDrafts() {
  const own = work;
  if (own.isFetching) return;
  own.isFetching = true;
  while (own === work) {
    const at = own.order.indexOf(own.active);
    const isWanted = (each) => each.lesson < own.lessons && (each.text === undefined || each === own.active);
    const wanted = [...own.order.slice(at), ...own.order.slice(0, at)].filter(isWanted);
    if (!wanted.length) break;
    const lesson = own.lessons;
    try {
      const drafts = await ask("drafts", { numbers: wanted.slice(0, DRAFTS_AT_ONCE).map((each) => each.number) });
      if (own === work) showDrafts(drafts, lesson);
    } catch (error) {
      report(error);
      if (error.status < 429) break;
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  }
  own.isFetching = false;
  if (own === work && byId("sort").checked && own.order.some((each) => each.isUnsorted)) sort();
}

function showDrafts(drafts, lesson) {
  show("error", "");
  for (const draft of drafts) {
    const segment = work.segments[draft.number];
    segment.isUnsorted ||= segment.draft === undefined && byId("sort").checked;
    repaint(Object.assign(segment, draft, { lesson }));
    if (segment !== work.active) continue;
    if (field.value !== textOf(segment)) field.value = textOf(segment);
    showHelp();
  }
  showProgress();
}

function sort() {
  for (const segment of work.segments) segment.isUnsorted = false;
  arrange();
  activate(work.order[0]);
}

function showHelp() {
  const { active } = work;
  showMatch(active);
  showWords(active, (text) => ask("word", { number: active.number, text }), change);
  show("problems", active.problems?.join(". ") ?? "");
}

function activate(segment) {
  if (!segment) return;
  const old = work.active;
  work.active = segment;
  for (const each of [old ?? segment, segment]) repaint(each);
  segment.row.append(desk);
  field.value = textOf(segment);
  field.ariaLabel = `Translation of segment ${segment.number + 1}: ${segment.source}`;
  field.focus({ preventScroll: true });
  segment.row.scrollIntoView({ block: "nearest" });
  byId("word-section").hidden = true;
  offer("");
  showHelp();
  showProgress();
  work.outbox.send();
  fetchDrafts();
}

const move = (step) => activate(work.order[work.order.indexOf(work.active) + step]);

function record(confirmed) {
  const edit = { number: work.active.number, text: field.value, confirmed };
  repaint(Object.assign(work.active, edit));
  work.outbox.put(edit);
}

function onSaved({ number }, { problems, learnt }) {
  const segment = Object.assign(work.segments[number], { problems });
  repaint(segment);
  show("error", "");
  if (segment === work.active) show("problems", problems.join(". "));
  if (!learnt) return;
  byId("status").textContent = `Segment ${number + 1} is learnt.`;
  work.lessons += 1;
  fetchDrafts();
}

function onFailure(error) {
  show("error", `${error.answer ? error.message : "The server does not answer"}. Your edits wait in this browser.`);
}

function change(text) {
  field.value = text;
  field.focus();
  onInput();
}

function onInput() {
  record(false);
  offer("");
  clearTimeout(timer);
  timer = setTimeout(() => complete().catch(report), PAUSE_MS);
}

async function complete() {
  const [{ active }, text] = [work, field.value];
  showHelp();
  showProgress();
  work.outbox.send();
  if (field.selectionStart < text.length || active.confirmed) return;
  const answer = await ask("complete", { number: active.number, text });
  if (work?.active === active && field.value === text) offer(answer.rest);
}

function offer(text) {
  rest = text.trim() ? text : "";
  byId("completion").replaceChildren(element("span", field.value), element("strong", rest));
  byId("completion").hidden = !rest;
}

// It stays on a segment that turns out to be broken.
async function confirm() {
  const { active, order } = work;
  if (active.text === undefined && active.draft === undefined) return;
  clearTimeout(timer);
  record(true);
  const at = order.indexOf(active);
  const next = [...order.slice(at), ...order.slice(0, at)].find((segment) => !segment.confirmed);
  const isSaved = await work.outbox.send();
  if (work?.active === active) activate(isSaved && active.problems?.length ? active : (next ?? active));
}

async function download(anyway) {
  if (!(await work.outbox.send())) return;
  try {
    const href = URL.createObjectURL(await (await send("download", { anyway })).blob());
    element("a", "", { href, download: work.name.replace(/\.pot$/i, ".po") }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    byId("broken-section").hidden = true;
  } catch (error) {
    if (!error.answer?.broken) throw error;
    showBroken(error.answer.broken);
  }
}

function showBroken(broken) {
  const items = broken.map(({ number, problems }) => {
    const [item, link] = [element("li"), element("button", `Segment ${number + 1}`)];
    link.addEventListener("click", () => activate(work.segments[number]));
    item.append(link, " ", element("bdi", problems.join(". ")));
    return item;
  });
  byId("broken").replaceChildren(...items);
  byId("broken-section").hidden = false;
  items[0].firstChild.focus();
}

async function remove() {
  if (!window.confirm(`Delete ${work.name} and your edits to it? What the model has learnt stays.`)) return;
  await send("delete");
  work.outbox.clear();
  recent.set(work.id, undefined);
  location.hash = "";
}

function actionOf({ key, ctrlKey, metaKey, altKey, shiftKey, target }) {
  if (key === "Enter" && (ctrlKey || metaKey)) return confirm;
  if (altKey && key === "ArrowDown") return () => move(1);
  if (altKey && key === "ArrowUp") return () => move(-1);
  if (!rest || target !== field || shiftKey || field.selectionStart < field.value.length) return undefined;
  return {
    Tab: () => change(field.value + rest.match(/^\s*\S+ ?/)[0]),
    End: () => change(field.value + rest),
    Escape: () => offer(""),
  }[key];
}

const run = (action) => Promise.resolve().then(action).catch(report);
const clicks = {
  confirm,
  delete: remove,
  previous: () => move(-1),
  next: () => move(1),
  sort,
  download: () => download(false),
  "download-anyway": () => download(true),
  "use-match": () => change(work.active.match.target),
};
for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", () => run(action));
field.addEventListener("input", onInput);
byId("editor").addEventListener("keydown", (event) => {
  const action = event.isComposing ? undefined : actionOf(event);
  if (!action) return;
  event.preventDefault();
  run(action);
});
byId("segments").addEventListener("click", (event) => {
  const row = event.target.closest("li");
  if (row && !event.composedPath().includes(desk)) activate(work.segments[row.dataset.number]);
});
