// Draws a figure packed by embed.py. What depends on pixels happens here: the page's colours,
// the layout for narrow screens, and placing date labels so that they never overlap.

const LANES = 3;
const LANE_HEIGHT = 18;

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

// Unchanged traces keep their identity, which spares Plotly recomputing them.
function unpack(div, texts) {
  const before = div.parsed ?? new Map();
  const traces = [];
  const parsed = new Map();
  for (const text of texts) {
    const trace = (!parsed.has(text) && before.get(text)) || JSON.parse(text);
    if (typeof trace.x === "number") trace.sameX = trace.x;
    if ("sameX" in trace) trace.x = traces[trace.sameX].x;
    parsed.set(text, trace);
    traces.push(trace);
  }
  div.parsed = parsed;
  return traces;
}

function toPixel(layout, width, day) {
  const [from, to] = layout.xaxis.range.map((end) => Date.parse(end));
  const share = (Date.parse(day) - from) / (to - from);
  const inner = width - layout.margin.l - layout.margin.r;
  return share < 0 || share > 1 ? null : layout.margin.l + share * inner * layout.xaxis.domain[1];
}

// The strongest events take the lowest free lane. One that finds no room keeps its line only.
function dateLabels(layout, width, marks) {
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `bold 12px ${layout.font.family}`;
  const lanes = Array.from({ length: LANES }, () => []);
  const labels = [];
  for (const mark of marks) {
    const x = toPixel(layout, width, mark.day);
    if (x === null) continue;
    const half = ruler.measureText(mark.plain).width / 2 + 5;
    const centre = Math.min(Math.max(x, half), width - half);
    const lane = lanes.findIndex((taken) => taken.every(([l, r]) => centre + half <= l || centre - half >= r));
    if (lane < 0) continue;
    lanes[lane].push([centre - half, centre + half]);
    labels.push({
      name: mark.day, x: mark.day, y: 1, yref: "paper", ax: centre - x, ay: -10 - lane * LANE_HEIGHT,
      text: mark.selected ? `<b>${mark.text}</b>` : mark.text, hovertext: mark.hover,
      font: { size: 12 }, bgcolor: layout.paper_bgcolor, borderpad: 0, borderwidth: 0,
      arrowhead: 0, arrowwidth: 1, arrowcolor: mark.colour, captureevents: true,
    });
  }
  return labels.sort((a, b) => a.ay - b.ay); // low labels are drawn last, over the stems of high ones
}

function saveButton(format, name, icon) {
  return {
    name: format, title: `Save as ${format.toUpperCase()}`, icon,
    click: (div) => Plotly.downloadImage(div, {
      format, filename: name, width: div.clientWidth, height: div.clientHeight, scale: format === "png" ? 2 : 1,
    }),
  };
}

function drawChart(div, packed, name) {
  const width = div.clientWidth;
  if (!width) return Promise.resolve();
  const layout = structuredClone(packed.layout);
  const meta = layout.meta ?? {};
  delete layout.meta;
  const style = getComputedStyle(div);
  const background = pageBackground(div);
  Object.assign(layout, { width, paper_bgcolor: background, plot_bgcolor: background });
  layout.font = { family: style.fontFamily, color: style.color, size: 12 };
  layout.modebar = { bgcolor: background, color: "#858C96", activecolor: style.color };
  layout.hoverlabel = { bgcolor: background, font: { color: style.color }, namelength: -1 };
  if (width < meta.narrowBelow) Object.entries(meta.narrow).forEach(([path, value]) => assign(layout, path, value));
  if (meta.marks) layout.annotations = [...dateLabels(layout, width, meta.marks), ...(layout.annotations ?? [])];
  div.config ??= {
    displaylogo: false, doubleClick: "autosize", showTips: false,
    modeBarButtons: [["autoScale2d", saveButton("png", name, Plotly.Icons.camera), saveButton("svg", name, Plotly.Icons.disk)]],
  };
  div.style.height = `${layout.height}px`;
  return Plotly.react(div, unpack(div, packed.traces), layout, div.config);
}
