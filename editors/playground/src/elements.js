export const byId = (id) => document.getElementById(id);

// Strings among the children become text, never markup. Children that are absent are left out.
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}
