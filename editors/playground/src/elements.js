export const byId = (id) => document.getElementById(id);

// Strings among the children become text, never markup. Children that are absent are left out.
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

// gp2c's messages put code in backticks. A string of the user's may have them too, and stays as it is.
export const withCode = (text) => text.split(/(`[^`\n]+`|"[^"\n]*")/)
  .map((part, at) => (at % 2 && part[0] === "`" ? element("code", {}, part.slice(1, -1)) : part));
