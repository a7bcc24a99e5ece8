// Edits wait in the browser's storage until the server has them, so none is lost while it is down.
import { post } from "./shared.js";

const RETRY_MS = 2000;
const stored = (key) => JSON.parse(localStorage.getItem(key) ?? "{}");

export const recent = {
  all: () => stored("documents"),
  // Without a name, the document is forgotten.
  set: (id, name) => localStorage.setItem("documents", JSON.stringify({ ...stored("documents"), [id]: name })),
};

export class Outbox {
  #last = Promise.resolve();

  // `onSaved` is given each edit with the server's answer, and `onFailure` each error.
  constructor(id, onSaved, onFailure) {
    Object.assign(this, { id, onSaved, onFailure, key: `edits ${id}` });
  }

  get waiting() {
    return Object.values(stored(this.key));
  }

  put(edit) {
    localStorage.setItem(this.key, JSON.stringify({ ...stored(this.key), [edit.number]: edit }));
  }

  clear() {
    localStorage.removeItem(this.key);
  }

  // Resolves to whether the server has all edits. One sending follows the other, so they stay in order.
  send() {
    return (this.#last = this.#last.then(() => this.#sendAll()));
  }

  async #sendAll() {
    for (const edit of this.waiting) {
      let answer;
      try {
        answer = await (await post(`documents/${this.id}/edit`, edit)).json();
      } catch (error) {
        this.onFailure(error);
        if (![400, 403, 404].includes(error.status)) setTimeout(() => this.send(), RETRY_MS);
        return false;
      }
      const rest = stored(this.key);
      if (JSON.stringify(rest[edit.number]) === JSON.stringify(edit)) delete rest[edit.number];
      localStorage.setItem(this.key, JSON.stringify(rest));
      this.onSaved(edit, answer);
    }
    return true;
  }
}
