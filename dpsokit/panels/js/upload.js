// A button that sends a file to the kernel in pieces. Jupyter drops any message over 10 MiB.

const PIECE = 2 ** 21;

/** @param {{model: Model, el: HTMLElement}} context */
function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = document.createElement("button");
  input.accept = model.get("accept");
  button.className = "jupyter-widgets jupyter-button widget-button";
  button.textContent = `Upload ${model.get("description")}`;
  button.onclick = () => input.click();
  input.onchange = async () => {
    const file = input.files?.[0];
    if (!file) return;
    model.send({ name: file.name, size: file.size });
    for (let start = 0; start < file.size && file.size <= model.get("limit"); start += PIECE) {
      model.send({}, undefined, [await file.slice(start, start + PIECE).arrayBuffer()]);
    }
    input.value = ""; // so that the same file can be chosen again once it is mended
  };
  el.append(button, input);
}

export default { render };
