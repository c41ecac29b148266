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

function toolbar(name) {
  const save = (format, icon) => ({
    name: format, title: `Save as ${format.toUpperCase()}`, icon, click: (div) => saveSlide(div.packed, name, format),
  });
  return [["autoScale2d", save("png", Plotly.Icons.camera), save("svg", Plotly.Icons.disk)]];
}

// Plotly's own background is clear, so that the bands of events show from behind it.
function dressed(layout, { width, background, color, fontFamily }) {
  return Object.assign(layout, {
    width,
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { family: fontFamily, color, size: 12 },
    modebar: { bgcolor: background, color: "#858C96", activecolor: color },
    hoverlabel: { bgcolor: background, font: { color }, namelength: -1 },
  });
}

// Readies a layout for our marks, and returns the number of lanes of labels. map.js sizes and names the map's rows.
function makeRoomForMarks(marks, layout, mostLanes) {
  if (marks && layout.yaxis2) Object.assign(layout.yaxis2, { showticklabels: false, showgrid: false });
  return makeRoomForLabels(marks, layout, mostLanes);
}

// A chart grows to hold the user's labels, unless it has a `fixedHeight`. `options.config` adds to Plotly's.
async function drawChart(div, packed, name, options = {}) {
  const width = div.clientWidth;
  if (!width) return;
  const { meta = {}, ...layout } = structuredClone(packed.layout);
  const { color, fontFamily } = getComputedStyle(div);
  div.background = pageBackground(div);
  dressed(layout, { width, background: div.background, color, fontFamily });
  if (width < meta.narrowBelow) Object.entries(meta.narrow).forEach(([path, value]) => assign(layout, path, value));
  div.lanes = makeRoomForMarks(packed.marks, layout, options.fixedHeight ? 9 : 40);
  if (!options.fixedHeight) layout.height += (div.lanes - LANES) * LANE_HEIGHT;
  div.packed = packed;
  div.marks = packed.marks;
  const wanted = JSON.stringify([layout, packed.traces]);
  if (wanted !== div.drawn) {
    const first = !div.layout;
    div.drawn = wanted;
    div.style.height = `${layout.height}px`;
    const config = { displaylogo: false, doubleClick: "autosize", showTips: false, modeBarButtons: toolbar(name) };
    await Plotly.react(div, unpack(packed.traces), layout, { ...config, ...options.config });
    if (first) div.on("plotly_relayout", () => drawMarks(div));
  }
  drawMarks(div);
}
