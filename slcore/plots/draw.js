// Draws a figure packed by embed.py, in the page's colours and in its narrow form where it has one.

function assign(target, path, value) {
  const keys = path.split(".");
  const last = keys.pop();
  keys.reduce((object, key) => (object[key] ??= {}), target)[last] = value;
}

function pageBackground(element) {
  for (let node = element; node; node = node.parentElement) {
    const colour = getComputedStyle(node).backgroundColor;
    if (colour !== "rgba(0, 0, 0, 0)") return colour;
  }
  return "white";
}

function unpack(texts) {
  const traces = texts.map((text) => JSON.parse(text));
  return traces.map((trace) => (typeof trace.x === "number" ? { ...trace, x: traces[trace.x].x } : trace));
}

// Plotly's own export would leave out the marks.
async function saveChart(div, name, format) {
  const { width, height } = div.layout;
  const plain = decodeURIComponent((await Plotly.toImage(div, { format: "svg", width, height })).replace(/^.*?,/, ""));
  const marks = div.marksLayer ? new XMLSerializer().serializeToString(div.marksLayer) : "";
  let href = URL.createObjectURL(new Blob([plain.replace(/<\/svg>\s*$/, ""), marks, "</svg>"], { type: "image/svg+xml" }));
  if (format === "png") {
    const image = Object.assign(new Image(), { src: href });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: 2 * width, height: 2 * height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    href = canvas.toDataURL();
  }
  Object.assign(document.createElement("a"), { href, download: `${name}.${format}` }).click();
}

function toolbar(name) {
  const save = (format, icon) => ({
    name: format, title: `Save as ${format.toUpperCase()}`, icon, click: (div) => saveChart(div, name, format),
  });
  return [["autoScale2d", save("png", Plotly.Icons.camera), save("svg", Plotly.Icons.disk)]];
}

async function drawChart(div, packed, name) {
  const width = div.clientWidth;
  if (!width) return;
  const { meta = {}, ...layout } = structuredClone(packed.layout);
  const style = getComputedStyle(div);
  const background = pageBackground(div);
  Object.assign(layout, { width, paper_bgcolor: background, plot_bgcolor: background });
  layout.font = { family: style.fontFamily, color: style.color, size: 12 };
  layout.modebar = { bgcolor: background, color: "#858C96", activecolor: style.color };
  layout.hoverlabel = { bgcolor: background, font: { color: style.color }, namelength: -1 };
  if (width < meta.narrowBelow) Object.entries(meta.narrow).forEach(([path, value]) => assign(layout, path, value));
  div.marks = packed.marks;
  const wanted = JSON.stringify([layout, packed.traces]);
  if (wanted !== div.drawn) {
    const first = !div.layout;
    div.drawn = wanted;
    div.style.height = `${layout.height}px`;
    const config = { displaylogo: false, doubleClick: "autosize", showTips: false, modeBarButtons: toolbar(name) };
    const traces = unpack(packed.traces);
    traces.forEach(({ type }) => Plotly.need?.(type)); // the dashboard's Plotly sets a trace type up on first use
    await Plotly.react(div, traces, layout, config);
    if (first) div.on("plotly_relayout", () => drawMarks(div));
  }
  drawMarks(div);
}
