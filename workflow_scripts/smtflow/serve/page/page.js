// Starts the page, and switches between quick translation and the document that the address names.
import { closeDocument, listRecent, openDocument } from "./editor.js";
import { translate } from "./quick.js";
import { byId, direction, directions, element, post, report, show } from "./shared.js";

const PAUSE_MS = 250;
let timer;

async function route() {
  const id = location.hash.slice(1);
  show("error", "");
  await closeDocument();
  byId("quick").hidden = Boolean(id);
  if (id) return openDocument(id);
  listRecent();
  return translate();
}

async function upload() {
  const [file] = byId("file").files;
  if (!file) return;
  const form = new FormData();
  for (const [name, value] of Object.entries({ file, ...direction() })) form.set(name, value);
  byId("file").value = "";
  location.hash = (await (await post("documents", form)).json()).id;
}

function soon(action) {
  clearTimeout(timer);
  timer = setTimeout(() => action().catch(report), PAUSE_MS);
}

async function start() {
  const languages = await (await fetch("languages")).json();
  const names = new Map(languages.map(({ code, name }) => [code, `${name} (${code})`]));
  for (const { code, targets } of languages) {
    for (const target of targets) {
      directions.push({ source: code, target });
      byId("direction").append(element("option", `${names.get(code)} → ${names.get(target)}`));
    }
  }
  byId("key").value ||= sessionStorage.getItem("key") ?? "";
  byId("key").addEventListener("input", () => {
    sessionStorage.setItem("key", byId("key").value);
    soon(route);
  });
  byId("source").addEventListener("input", () => soon(translate));
  byId("direction").addEventListener("change", translate);
  byId("file").addEventListener("change", () => upload().catch(report));
  addEventListener("hashchange", () => route().catch(report));
  await route();
}

start().catch(report);
