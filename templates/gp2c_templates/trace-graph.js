"use strict";
// Draws the host graph. The user's text reaches the page only through textContent.

const trace = JSON.parse(document.getElementById("trace").textContent);
const byId = (id) => document.getElementById(id);

class GraphView {
  constructor() {
    this.shapes = new Map(); // Each item has a group in several layers, so that text is on top.
    for (const [mark, fill] of Object.entries(trace.strokes)) {
      const marker = this.add(document.querySelector("defs"), "marker", {
        id: `arrow-${mark}`, fill, viewBox: "0 0 10 10", refX: 9, refY: 5, orient: "auto",
        markerWidth: 10, markerHeight: 10, markerUnits: "userSpaceOnUse",
      });
      this.add(marker, "path", { d: "M0 0L10 5L0 10z" });
    }
    this.allowMoving();
  }

  static shown(item) {
    if (item.label === "empty") return "";
    return item.label.length > 24 ? item.label.slice(0, 23) + "…" : item.label;
  }

  add(parent, tag, attributes, text = "") {
    const element = document.createElementNS(byId("graph").namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  // Show an item in its state, or not at all if that is null. `role` is its identifier in the rule.
  draw(key, item, name, matched, role) {
    this.shapes.get(key)?.forEach((group) => group.remove());
    if (!item) return;
    const isNode = key[0] === "n";
    const [halo, group, text] = ["halos", isNode ? "nodes" : "edges", "texts"].map((layer) =>
      this.add(byId(layer), "g", {}));
    group.classList.toggle("matched", matched);
    Object.assign(group.dataset, item, { key, id: name });
    for (const each of [group, text]) this.add(each, "title", {}, `${name}: ${item.label}`);
    this.shapes.set(key, [halo, group, text]);
    const layers = { halo: matched && halo, group, text };
    const [x, y] = isNode ? this.drawNode(layers, key, item, name) : this.drawEdge(layers, key, item);
    if (role === undefined) return;
    const half = 4 + 3.3 * role.length;
    this.add(text, "rect", { x: x - half, y: y - 7, width: 2 * half, height: 14, rx: 7, class: "role" });
    this.add(text, "text", { x, y, class: "role" }, role);
  }

  // drawNode and drawEdge return the position at which to show the item's role.
  drawNode({ halo, group, text }, key, item, name) {
    const [x, y] = trace.positions[key];
    const half = trace.halfWidths[key];
    const box = (layer, grow, style) => this.add(layer, "rect", {
      x: x - half - grow, y: y - 15 - grow, width: 2 * (half + grow), height: 30 + 2 * grow,
      rx: 12 + grow, ...style,
    });
    if (halo) box(halo, item.root ? 3 : 0, {});
    if (item.root) box(group, 3, { fill: "#fff", stroke: "#000" });
    box(group, 0, { fill: trace.fills[item.mark], stroke: "#000" });
    this.add(group, "text", { x, y }, GraphView.shown(item));
    const [idX, idY] = trace.captions[key] ?? [x + half + 4, y + 24];
    this.add(text, "text", { x: idX, y: idY, class: "id" }, name);
    return [x + (idX > x ? -1 : 1) * (half - 3), y - 16];
  }

  drawEdge({ halo, group, text }, key, item) {
    const [lane, source, number] = trace.lanes[key];
    const route = trace.routes[lane];
    const { d, label } = route ? this.routed(route, source === item.source) : this.direct(item, number);
    if (halo) this.add(halo, "path", { d });
    const path = this.add(group, "path", {
      d, stroke: trace.strokes[item.mark], "marker-end": `url(#arrow-${item.mark})`,
      "stroke-width": ["none", "dashed"].includes(item.mark) ? 1.3 : 2.6,
      "stroke-dasharray": item.mark === "dashed" ? "6 4" : "none",
    });
    if (label) this.add(text, "text", { x: label[0], y: label[1] }, GraphView.shown(item));
    const place = halo ? path.getPointAtLength(Math.min(16, path.getTotalLength() / 3)) : {};
    return [place.x, place.y];
  }

  routed({ pos, lp }, forwards) {
    const [first, ...rest] = forwards ? pos : [...pos].reverse();
    return { d: `M${first}C${rest.join(" ")}`, label: lp?.[0] };
  }

  // The curve of an edge that Graphviz has not routed. Edges between the same nodes bend differently.
  direct(item, number) {
    const [ax, ay] = trace.positions[item.source];
    const [bx, by] = trace.positions[item.target];
    if (item.source === item.target) {
      const reach = 55 + 22 * number;
      const d = `M${ax - 7} ${ay - 18}C${ax - reach / 2} ${ay - reach} ${ax + reach / 2} ${ay - reach} ${ax + 7} ${ay - 18}`;
      return { d, label: [ax, ay - 0.75 * reach - 12] };
    }
    const length = Math.hypot(bx - ax, by - ay) || 1;
    const side = (number % 2 ? 1 : -1) * (item.source < item.target ? 1 : -1);
    const bend = (side * 40 * Math.ceil(number / 2)) / length;
    const via = [(ax + bx) / 2 - (by - ay) * bend, (ay + by) / 2 + (bx - ax) * bend];
    return {
      d: `M${this.border(item.source, via)}Q${via} ${this.border(item.target, via)}`,
      label: [(ax + bx + 2 * via[0]) / 4 + 6, (ay + by + 2 * via[1]) / 4 - 9],
    };
  }

  // Where a line from a node's centre towards a point leaves the node.
  border(key, [toX, toY]) {
    const [x, y] = trace.positions[key];
    const [dx, dy] = [toX - x, toY - y];
    const scale = 1 / (Math.hypot(dx / (trace.halfWidths[key] + 5), dy / 20) || 1);
    return [x + dx * scale, y + dy * scale];
  }

  allowMoving() {
    const svg = byId("graph");
    const points = [
      ...Object.entries(trace.positions).flatMap(([key, [x, y]]) =>
        [-1, 1].map((side) => [x + side * trace.halfWidths[key], y + side * 20])),
      ...Object.values(trace.routes).flatMap(({ pos, lp = [] }) => [...pos, ...lp]),
    ];
    const margin = Object.keys(trace.routes).length ? 70 : 160;
    const [[x, width], [y, height]] = [0, 1].map((axis) => {
      const values = points.length ? points.map((point) => point[axis]) : [0];
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const size = Math.max(high - low + margin, 380);
      return [(low + high - size) / 2, size];
    });
    svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
    const view = svg.viewBox.baseVal;
    svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
      const zoom = Math.exp(event.deltaY / 600);
      view.x = at.x - (at.x - view.x) * zoom;
      view.y = at.y - (at.y - view.y) * zoom;
      view.width *= zoom;
      view.height *= zoom;
    }, { passive: false });
    svg.addEventListener("pointermove", (event) => {
      if (!event.buttons) return;
      const scale = svg.getScreenCTM().a;
      view.x -= event.movementX / scale;
      view.y -= event.movementY / scale;
    });
  }
}
