// The form that takes the place of the host's editor while a draft has a graph file of the user's.
// That part of the work is { files: [{ name, data }], settings, options }, with the data in base 64.

import { byId, element, withCode } from "./elements.js";

const isOfNodes = ({ name }) => /node|vert/i.test(name);

// The files of a drop. A table of nodes may also come before or after its table of edges.
export function withFiles(own, files) {
  const completes = own?.files.length === 1 && files.length === 1 && isOfNodes(own.files[0]) !== isOfNodes(files[0]) &&
    [...own.files, ...files].every(({ name }) => /\.[ct]sv$/i.test(name));
  return completes ? { ...own, files: [...own.files, ...files] } : { files, settings: {}, options: "" };
}

export function reset(own) {
  byId("own").hidden = !own;
  byId("host").querySelector(".editor").hidden = Boolean(own);
  byId("own-name").textContent = own?.files.map(({ name }) => name).join(" and ") ?? "";
  byId("own-options").value = own?.options ?? "";
  byId("own-fields").replaceChildren();
  byId("own-notes").replaceChildren();
}

// The part of the work, with the form's present values.
export function filledIn(own) {
  const values = [...byId("own-fields").querySelectorAll("input")].map(({ name, value }) => [name, value]);
  return own && { ...own, settings: { ...own.settings, ...Object.fromEntries(values) }, options: byId("own-options").value };
}

// The fields are made anew only if they have changed, since the user may be typing in one.
export function show(own, { fields, notes, error }) {
  const place = byId("own-fields");
  if (!place.children.length || place.dataset.fields !== JSON.stringify(fields)) {
    place.dataset.fields = JSON.stringify(fields);
    place.replaceChildren(...fields.map(({ name, hint, choices }) => {
      const value = Object.hasOwn(own.settings, name) ? own.settings[name] : "";
      const input = element("input", { name, value, placeholder: hint, autocapitalize: "off", spellcheck: false });
      input.setAttribute("list", `choices-${name}`);
      const list = element("datalist", { id: `choices-${name}` }, ...choices.map((choice) => element("option", { value: choice })));
      return element("label", {}, name, input, list);
    }));
  }
  const line = (className, text) => element("p", { className }, ...withCode(text));
  byId("own-notes").replaceChildren(...(error ? [line("notice bad", error)] : notes.map((note) => line("", note))));
}
