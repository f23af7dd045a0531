// Decides which part of the graph the views "before" and "after" show. They move together.

const READABLE = 0.92; // Pixels for each unit of the layout. The smallest text then has 10 pixels.

class Camera {
  follows = true; // Each step brings its match into view.
  chosen = null; // The scale that the user has zoomed to.
  targets = []; // The points of the current match, the most important first.
  pointers = new Map();

  constructor(svgs, container) {
    this.svgs = svgs;
    const [x, y, width, height] = trace.bounds;
    this.middle = [x + width / 2, y + height / 2];
    [this.x, this.y] = this.middle;
    for (const svg of svgs) {
      svg.addEventListener("wheel", (event) => {
        event.preventDefault();
        this.zoom(Math.exp(-event.deltaY / (event.deltaMode ? 20 : 500)), event);
      }, { passive: false });
      svg.onpointerdown = (event) => {
        svg.setPointerCapture(event.pointerId);
        this.pointers.set(event.pointerId, event);
      };
      svg.onpointerup = svg.onpointercancel = (event) => this.pointers.delete(event.pointerId);
      svg.onpointermove = (event) => this.drag(event);
    }
    // The views stand side by side or one above the other, whichever shows more.
    new ResizeObserver(() => {
      const { clientWidth: across, clientHeight: down } = container;
      const [beside, stacked] = [Math.min(across / 2 / width, down / height), Math.min(across / width, down / 2 / height)];
      container.classList.toggle("stacked", Math.max(beside, stacked) < READABLE ? across < 1.3 * down : stacked > beside);
      this.show();
    }).observe(container);
  }

  get size() {
    const { width, height } = this.svgs[0].getBoundingClientRect();
    return [width || 1, height || 1];
  }

  get whole() {
    return Math.min(...this.size.map((length, axis) => length / trace.bounds[2 + axis]));
  }

  get scale() {
    return this.chosen ?? (this.follows ? Math.max(this.whole, READABLE) : this.whole);
  }

  // Moves as little as will show the match. If that is too large, its first point stays in view.
  show(targets = this.targets) {
    this.targets = targets;
    [this.x, this.y] = [this.x, this.y].map((centre, axis) => {
      const reach = this.size[axis] / this.scale / 2;
      const spare = Math.max(0, trace.bounds[2 + axis] / 2 - reach);
      const margin = Math.max(0, reach - (axis ? 40 : 70));
      for (const point of this.follows ? targets.toReversed() : []) centre = clamp(centre, point[axis], margin);
      return this.follows || !this.chosen ? clamp(centre, this.middle[axis], spare) : centre;
    });
    this.apply();
  }

  setFollows(follows) {
    Object.assign(this, { follows, chosen: null });
    this.show();
  }

  // The point under the pointer stays where it is.
  zoom(factor, pointer) {
    const before = this.scale;
    this.chosen = Math.min(Math.max(before * factor, this.whole / 2), Math.max(4, 2 * this.whole));
    if (pointer) {
      const { left, top, width, height } = pointer.currentTarget.getBoundingClientRect();
      this.x += (pointer.clientX - left - width / 2) * (1 / before - 1 / this.chosen);
      this.y += (pointer.clientY - top - height / 2) * (1 / before - 1 / this.chosen);
    }
    this.apply();
  }

  // One pointer moves the graph, and a second one zooms.
  drag(event) {
    const last = this.pointers.get(event.pointerId);
    if (!last) return;
    const other = [...this.pointers.values()].find((it) => it !== last);
    const apart = (it) => Math.hypot(it.clientX - other.clientX, it.clientY - other.clientY) || 1;
    if (other) this.zoom(apart(event) / apart(last), event);
    this.x -= (event.clientX - last.clientX) / this.scale / this.pointers.size;
    this.y -= (event.clientY - last.clientY) / this.scale / this.pointers.size;
    this.pointers.set(event.pointerId, event);
    this.apply();
  }

  apply() {
    const [width, height] = this.size.map((length) => length / this.scale);
    for (const svg of this.svgs) svg.setAttribute("viewBox", [this.x - width / 2, this.y - height / 2, width, height].join(" "));
  }
}

const clamp = (value, middle, reach) => Math.min(Math.max(value, middle - reach), middle + reach);
