// What the canvas takes for anywidget's model. It has no kernel to talk to.

/** @implements {Model} */
export class StandIn extends EventTarget {
  /** @param {string} scene @param {(report: DragReport) => void} onDrag */
  constructor(scene, onDrag) {
    super();
    /** @type {Record<string, Sent>} */
    this.traits = { scene, frame: 0 };
    this.onDrag = onDrag;
    this.on = this.addEventListener;
    this.off = this.removeEventListener;
  }

  /** @param {string} name */
  get(name) {
    return this.traits[name];
  }

  /** @param {string} name @param {Sent} value */
  set(name, value) {
    if (value === this.traits[name]) return;
    this.traits[name] = value;
    this.dispatchEvent(new Event(`change:${name}`));
    if (name === "drag") this.onDrag(value);
  }

  /** An arrow key was pressed on a mark. @param {Sent} report */
  send(report) {
    this.onDrag(report);
  }

  save_changes() {}
}
