// The user's drafts. A draft is { id, name, work, changed }, where `changed` is the time at which it
// was last saved, or 0 for an example or a link that has not been edited, and so needs no saving.
// Each has its own entry in localStorage, and each tab remembers in sessionStorage which is open.

import { checked } from "./links.js";

const SITE = `gp2c playground ${location.pathname.replace(/index\.html$/, "")}`;
const [DRAFT, OPEN] = [`${SITE} draft `, `${SITE} open`];

const newId = () => Date.now().toString(36) + Math.random().toString(36).slice(2);

// A browser may refuse all storage, or more of it. An entry may also be damaged.
function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

const read = (storage, key) => attempt(() => {
  const { id, name, work, changed } = JSON.parse(window[storage].getItem(key));
  return { id, name, work: checked(work), changed };
});
const write = (storage, key, draft) => attempt(() => window[storage].setItem(key, JSON.stringify(draft)) ?? true);

export class Drafts {
  current = read("sessionStorage", OPEN);
  unsaved = new Map(); // The drafts that the browser has refused. They last as long as the tab.

  // `onChange` is called whenever the list may have changed, also through another tab.
  constructor(onChange) {
    this.onChange = () => {};
    this.#keepApart();
    for (const storage of ["localStorage", "sessionStorage"]) attempt(() => this.#adopt(window[storage]));
    this.current ??= this.list()[0];
    this.onChange = onChange;
    addEventListener("storage", () => this.#keepApart() ?? onChange());
    addEventListener("beforeunload", (event) => this.unsaved.size && event.preventDefault());
  }

  // The latest first.
  list() {
    const keys = attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(DRAFT))) ?? [];
    const stored = keys.map((key) => read("localStorage", key)).filter((draft) => draft && !this.unsaved.has(draft.id));
    return [...stored, ...this.unsaved.values()].sort((one, other) => other.changed - one.changed);
  }

  open({ id = newId(), name, work, changed = 0 }) {
    this.#keepApart();
    this.#select({ id, name, work, changed });
  }

  edit(changes) {
    this.#keepApart();
    this.#save({ ...this.current, ...changes });
  }

  // The work stays on the page, and is saved again if it is edited.
  remove() {
    attempt(() => localStorage.removeItem(DRAFT + this.current.id));
    this.unsaved.delete(this.current.id);
    this.#select({ ...this.current, changed: 0 });
  }

  #select(draft) {
    this.current = draft;
    // An entry that cannot be replaced must go, or a reload would show an earlier draft.
    if (!write("sessionStorage", OPEN, draft)) attempt(() => sessionStorage.removeItem(OPEN));
    this.onChange();
  }

  #save(edited) {
    const draft = { ...edited, changed: Math.max(Date.now(), edited.changed + 1) };
    if (write("localStorage", DRAFT + draft.id, draft)) this.unsaved.delete(draft.id);
    else this.unsaved.set(draft.id, draft);
    this.#select(draft);
  }

  // If another tab has changed the open draft, this tab's version becomes a draft of its own.
  #keepApart() {
    const theirs = this.current?.changed && !this.unsaved.has(this.current.id) && read("localStorage", DRAFT + this.current.id);
    if (theirs && theirs.changed !== this.current.changed) this.#save({ ...this.current, id: newId() });
  }

  // Format version 3 kept one piece of work in each storage, under the site's own key.
  #adopt(storage) {
    const work = checked(JSON.parse(storage.getItem(SITE)));
    const same = this.list().find((draft) => JSON.stringify(draft.work) === JSON.stringify(work));
    if (same) this.#select(same);
    else this.#save({ id: newId(), name: "earlier work", work, changed: 0 });
    if (!this.unsaved.size) storage.removeItem(SITE);
  }
}
