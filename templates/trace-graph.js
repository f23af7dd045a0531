"use strict";
// Draws the host graph. The user's text reaches the page only through textContent.

const trace = JSON.parse(document.getElementById("trace").textContent);
const byId = (id) => document.getElementById(id);

class GraphView {
  constructor() {
    this.shapes = new Map();
    this.lanes = new Map(); // Edges between the same nodes take different curves, for good.
    this.halfWidths = new Map(); // A node is as wide as its widest label ever.
    const crowds = new Map();
    for (const event of trace.events) {
      for (const [key, item] of Object.entries(event.changes ?? {})) {
        if (item && key[0] === "n") {
          const wanted = 8 + 3.9 * GraphView.shown(item).length;
          this.halfWidths.set(key, Math.max(15, wanted, this.halfWidths.get(key) ?? 0));
        } else if (item && !this.lanes.has(key)) {
          const pair = [item.source, item.target].sort().join();
          this.lanes.set(key, crowds.get(pair) ?? 0);
          crowds.set(pair, this.lanes.get(key) + 1);
        }
      }
    }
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

  // Show an item in its state, or not at all if that is null.
  draw(key, item, name, matched) {
    this.shapes.get(key)?.remove();
    if (!item) return;
    const isNode = key[0] === "n";
    const group = this.add(byId(isNode ? "nodes" : "edges"), "g", { class: matched ? "matched" : "" });
    Object.assign(group.dataset, item, { key, id: name });
    this.add(group, "title", {}, `${name}: ${item.label}`);
    this.shapes.set(key, group);
    if (isNode) this.drawNode(group, key, item, name);
    else this.drawEdge(group, key, item);
  }

  drawNode(group, key, item, name) {
    const [x, y] = trace.positions[key];
    const half = this.halfWidths.get(key);
    const box = (grow, style) => this.add(group, "rect", {
      x: x - half - grow, y: y - 15 - grow, width: 2 * (half + grow), height: 30 + 2 * grow,
      rx: 12 + grow, ...style,
    });
    box(item.root ? 4 : 0, { class: "halo" });
    if (item.root) box(4, { fill: "#fff", stroke: "#000" });
    box(0, { fill: trace.fills[item.mark], stroke: "#000" });
    this.add(group, "text", { x, y }, GraphView.shown(item));
    this.add(group, "text", { x: x + half + 4, y: y + 24, class: "id" }, name);
  }

  drawEdge(group, key, item) {
    const lane = this.lanes.get(key);
    const [ax, ay] = trace.positions[item.source];
    const [bx, by] = trace.positions[item.target];
    let d, x, y;
    if (item.source === item.target) {
      const reach = 55 + 22 * lane;
      d = `M${ax - 7} ${ay - 18}C${ax - reach / 2} ${ay - reach} ${ax + reach / 2} ${ay - reach} ${ax + 7} ${ay - 18}`;
      [x, y] = [ax, ay - 0.75 * reach - 12];
    } else {
      const length = Math.hypot(bx - ax, by - ay) || 1;
      const side = (lane % 2 ? 1 : -1) * (item.source < item.target ? 1 : -1);
      const bend = (side * 40 * Math.ceil(lane / 2)) / length;
      const via = [(ax + bx) / 2 - (by - ay) * bend, (ay + by) / 2 + (bx - ax) * bend];
      d = `M${this.border(item.source, via)}Q${via} ${this.border(item.target, via)}`;
      [x, y] = [(ax + bx + 2 * via[0]) / 4 + 6, (ay + by + 2 * via[1]) / 4 - 9];
    }
    this.add(group, "path", { d, class: "halo" });
    this.add(group, "path", {
      d, stroke: trace.strokes[item.mark], "marker-end": `url(#arrow-${item.mark})`,
      "stroke-width": ["none", "dashed"].includes(item.mark) ? 1.3 : 2.6,
      "stroke-dasharray": item.mark === "dashed" ? "6 4" : "none",
    });
    this.add(group, "text", { x, y }, GraphView.shown(item));
  }

  // Where a line from a node's centre towards a point leaves the node.
  border(key, [toX, toY]) {
    const [x, y] = trace.positions[key];
    const [dx, dy] = [toX - x, toY - y];
    const scale = 1 / (Math.hypot(dx / (this.halfWidths.get(key) + 5), dy / 20) || 1);
    return [x + dx * scale, y + dy * scale];
  }

  allowMoving() {
    const svg = byId("graph");
    const points = Object.values(trace.positions);
    const [[x, width], [y, height]] = [0, 1].map((axis) => {
      const values = points.length ? points.map((point) => point[axis]) : [0];
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const size = Math.max(high - low + 200, 380);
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
