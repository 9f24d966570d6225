// Drawing one mark, once its points are in pixels.

/** @type {Record<string, string>} */
const DASHES = { dashed: "6 4", dotted: "1.5 3", dashdot: "7 3 1.5 3" };
/** @type {Record<string, string>} */
const THEMED = { "#222222": "ink", "#777777": "grey", "#E4E4E4": "pale", "#0072B2": "blue" };

export function isCalm() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/** @param {string} colour */
function themed(colour) {
  const name = THEMED[colour];
  return name ? `var(--dk-${name})` : colour;
}

/** @param {Element} element @param {Record<string, string | number>} attributes */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    // Even an unchanged value would make the browser work out the styles again.
    if (element.getAttribute(name) !== `${value}`) element.setAttribute(name, `${value}`);
  }
}

/** @param {string} tag @param {Element} parent */
export function svg(tag, parent) {
  return parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
}

/** @template {keyof HTMLElementTagNameMap} T @param {T} tag @param {Element} parent */
export function html(tag, parent, className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

/** A line through some points x, y, x, y... @param {number[]} points */
function through(points) {
  return `M${points.map((value) => value.toFixed(1)).join(" ")}`;
}

/** @param {string} style @param {number} x @param {number} y @param {number} r */
function dot(style, x, y, r) {
  const radii = { diamond: [1.2, 0.8, 1.2, 0.8], star: Array(5).fill([1.1, 0.45]).flat() }[style];
  if (style === "square") return `M${x - r} ${y - r}h${2 * r}v${2 * r}h${-2 * r}z`;
  if (!radii) return `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  const corners = radii.flatMap((/** @type {number} */ share, /** @type {number} */ k) => {
    const angle = (2 * Math.PI * k) / radii.length;
    return [x + r * share * Math.sin(angle), y - r * share * Math.cos(angle)];
  });
  return `${through(corners)}z`;
}

/** @param {number[]} points @param {number} size */
function arrowhead(points, size) {
  const [x0, y0, x, y] = points.slice(-4);
  const barb = (/** @type {number} */ turn) => {
    const angle = Math.atan2(y - y0, x - x0) + turn;
    return [x - (4 + 3 * size) * Math.cos(angle), y - (4 + 3 * size) * Math.sin(angle)];
  };
  return `${through([...barb(0.4), x, y, ...barb(-0.4)])}z`;
}

export class Mark {
  /** @param {Element} parent @param {Layer} layer */
  constructor(parent, layer) {
    this.element = svg("g", parent);
    this.shape = svg(layer.kind === "image" ? "image" : "path", this.element);
    this.layer = layer;
    this.index = 0;
    /** @type {SVGElement | undefined} A text, an arrowhead, or a wide line that is easy to hit. */
    this.extra = undefined;
    /** @type {number[]} */
    this.now = [];
    this.from = this.now;
    this.to = this.now;
  }

  /** @param {"colour" | "size" | "edge" | "opacity"} name */
  own(name) {
    const value = this.layer[name];
    return Array.isArray(value) ? value[this.index] : value;
  }

  /** Take on the look of mark number `index` of a layer. @param {Layer} layer @param {number} index */
  dress(layer, index) {
    Object.assign(this, { layer, index });
    const { kind, style, texts, tips, drag } = layer;
    const colour = themed(this.own("colour"));
    const isLine = ["curves", "segments", "arrows"].includes(kind);
    Object.assign(this.shape.style, {
      fill: isLine ? "none" : colour,
      stroke: isLine ? colour : themed(style === "dashed" ? "#777777" : "#222222"),
      strokeWidth: this.own(isLine ? "size" : "edge"),
      strokeDasharray: DASHES[style ?? ""] ?? "",
    });
    if (layer.pixels) set(this.shape, { href: layer.pixels, preserveAspectRatio: "none" });
    if (layer.pixels) this.shape.style.imageRendering = style === "smooth" ? "auto" : "pixelated";
    if (texts) {
      this.extra ??= svg("text", this.element);
      if (this.extra.textContent !== texts[index]) this.extra.textContent = texts[index];
      this.extra.style.fill = kind === "texts" ? colour : "#000";
      set(this.extra, { class: `dk-${style ?? "middle"}` });
    } else if (kind === "arrows" || (tips && (isLine || drag))) {
      this.extra ??= svg("path", this.element);
      this.extra.style.fill = kind === "arrows" ? colour : "none";
      set(this.extra, { class: kind === "arrows" ? "" : "dk-target" });
    }
    set(this.element, { opacity: this.own("opacity") });
    set(this.element, { class: drag ? "dk-drag" : tips ? "dk-named" : "dk-plain" });
    if (drag) {
      const name = `${tips?.[index]}. The arrow keys move it.`;
      set(this.element, { tabindex: 0, role: "button", "aria-label": name });
    } else {
      for (const name of ["tabindex", "role", "aria-label"]) this.element.removeAttribute(name);
    }
  }

  /** @param {number[]} points */
  place(points) {
    this.now = points;
    const { kind, style } = this.layer;
    const [x, y, x1, y1] = points;
    let size = this.own("size");
    let d = kind === "dots" ? dot(style ?? "", x, y, size / 2) : through(points);
    if (kind === "image") set(this.shape, { x, y, width: x1 - x, height: y1 - y });
    if (kind === "boxes") {
      d = `${through([x, y, x1, y, x1, y1, x, y1])}z`;
      size = Math.min(size, 0.72 * Math.abs(x1 - x), 0.72 * Math.abs(y1 - y));
    }
    if (kind !== "image" && kind !== "texts") set(this.shape, { d });
    if (!this.extra) return;
    if (this.layer.texts) set(this.extra, { ...this.centre(), "font-size": size });
    else set(this.extra, { d: kind === "arrows" ? arrowhead(points, size) : d });
  }

  centre() {
    const [x, y, x1 = x, y1 = y] = this.now;
    return { x: (x + x1) / 2, y: (y + y1) / 2 };
  }

  /** Go this share of the way from where the glide began. @param {number} share */
  glide(share) {
    const lift = this.layer.hop ? Math.min(70, 0.7 * Math.abs(this.to[0] - this.from[0])) : 0;
    const rise = 4 * lift * share * (1 - share);
    this.place(this.to.map((to, k) => this.from[k] + share * (to - this.from[k]) - (k % 2) * rise));
  }
}
