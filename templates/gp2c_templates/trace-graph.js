"use strict";
// Draws the host graph. The user's text reaches the page only through textContent.

const trace = JSON.parse(document.getElementById("trace").textContent);
const byId = (id) => document.getElementById(id);

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

class GraphView {
  constructor(svg) {
    this.svg = svg;
    this.shapes = new Map(); // Each item has a group in several layers, so that text is on top.
    const definitions = add(svg, "defs", {});
    for (const [mark, fill] of Object.entries(trace.strokes)) {
      const marker = add(definitions, "marker", {
        id: `${svg.id}-${mark}`, fill, viewBox: "0 0 10 10", refX: 9, refY: 5, orient: "auto",
        markerWidth: 10, markerHeight: 10, markerUnits: "userSpaceOnUse",
      });
      add(marker, "path", { d: "M0 0L10 5L0 10z" });
    }
    const layers = ["halos", "edges", "nodes", "texts"];
    this.layers = Object.fromEntries(layers.map((name) => [name, add(svg, "g", { class: name })]));
  }

  // A long text shows its end, since that is where programs append.
  static shown(text) {
    const characters = [...text];
    return characters.length > 24 ? `…${characters.slice(-23).join("")}` : text;
  }

  // Show an item in its state, or not at all if that is null. `role` is its identifier in the rule.
  draw(key, item, name, matched, role) {
    this.shapes.get(key)?.forEach((group) => group.remove());
    if (!item) return;
    const isNode = key[0] === "n";
    const [halo, group, text] = ["halos", isNode ? "nodes" : "edges", "texts"].map((layer) =>
      add(this.layers[layer], "g", {}));
    group.classList.toggle("matched", matched);
    Object.assign(group.dataset, item, { key, id: name });
    for (const each of [group, text]) add(each, "title", {}, `${name}: ${item.label}`);
    this.shapes.set(key, [halo, group, text]);
    const layers = { halo: matched && halo, group, text };
    const label = item.label === "empty" ? "" : GraphView.shown(item.label);
    const places = isNode ? this.drawNode(layers, key, item, label, name) : this.drawEdge(layers, key, item, label);
    if (role === undefined) return;
    const half = 4 + 3.3 * role.length;
    const covered = ([x, y]) => trace.texts.filter(([across, down, width, height]) =>
      Math.abs(across - x) < width / 2 + half && Math.abs(down - y) < height / 2 + 7).length;
    const [x, y] = places(half).reduce((best, place) => (covered(place) < covered(best) ? place : best));
    add(text, "rect", { x: x - half, y: y - 7, width: 2 * half, height: 14, rx: 7, class: "role" });
    add(text, "text", { x, y, class: "role" }, role);
  }

  // drawNode and drawEdge return a function, which gives the places for a badge of some half width.
  drawNode({ halo, group, text }, key, item, label, name) {
    const [x, y] = trace.positions[key];
    const half = trace.halfWidths[key];
    const box = (layer, grow, style) => add(layer, "rect", {
      x: x - half - grow, y: y - 15 - grow, width: 2 * (half + grow), height: 30 + 2 * grow,
      rx: 12 + grow, ...style,
    });
    if (halo) box(halo, item.root ? 3 : 0, {});
    if (item.root) box(group, 3, { fill: "#fff", stroke: "#000" });
    box(group, 0, { fill: trace.fills[item.mark], stroke: "#000" });
    add(group, "text", { x, y }, label);
    const [idX, idY] = trace.captions[key];
    add(text, "text", { x: idX, y: idY, class: "id" }, GraphView.shown(name));
    return (badge) => [half - 3, half + badge].flatMap((far) => [-17, 17].flatMap((down) => [[x - far, y + down], [x + far, y + down]]));
  }

  drawEdge({ halo, group, text }, key, item, label) {
    const [lane, source] = trace.lanes[key];
    const { points, labelAt } = trace.routes[lane];
    const [first, ...rest] = source === item.source ? points : [...points].reverse();
    const d = `M${first}C${rest.join(" ")}`;
    if (halo) add(halo, "path", { d });
    const path = add(group, "path", {
      d, stroke: trace.strokes[item.mark], "marker-end": `url(#${this.svg.id}-${item.mark})`,
      "stroke-width": ["none", "dashed"].includes(item.mark) ? 1.3 : 2.6,
      "stroke-dasharray": item.mark === "dashed" ? "6 4" : "none",
    });
    if (labelAt) add(text, "text", { x: labelAt[0], y: labelAt[1] }, label);
    const along = [0.3, 0.5, 0.15, 0.7].map((share) => halo && path.getPointAtLength(share * Math.min(90, path.getTotalLength())));
    return () => [0, 12, -12].flatMap((down) => along.map(({ x, y }) => [x, y + down]));
  }
}
