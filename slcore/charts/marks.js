// The events over a price chart, in layers of their own. As Plotly shapes they would make it recompute
// every trace on each move of the slider, and their labels could not be placed by pixel width.

const LANES = 4;
const LANE_HEIGHT = 15;
const LABEL_SIZE = 11;

function svg(parent, tag, attributes, text) {
  const node = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  if (text) node.textContent = text;
  return node;
}

// A function from a date to its x in pixels. Outside the dates on show it gives null, or the edge if `clamp` is set.
function dateScale({ xaxis, margin, width }, clamp) {
  const [from, to] = xaxis.range.map((end) => Date.parse(String(end).slice(0, 10)));
  const [left, right] = xaxis.domain.map((share) => margin.l + share * (width - margin.l - margin.r));
  return (day) => {
    const share = (Date.parse(day) - from) / (to - from);
    if (!clamp && (share < 0 || share > 1)) return null;
    return left + Math.min(Math.max(share, 0), 1) * (right - left);
  };
}

// Labels come in order of priority, and each takes the lowest lane with room. One with no room is left out.
function placeLabels(labels, layout) {
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `bold ${LABEL_SIZE}px ${layout.font.family}`;
  const toX = dateScale(layout);
  const lanes = Array.from({ length: LANES }, () => []);
  for (const label of labels) {
    const x = toX(label.day);
    if (x === null) continue;
    const half = ruler.measureText(label.text).width / 2 + 3;
    const centre = Math.min(Math.max(x, half), layout.width - half);
    const lane = lanes.findIndex((taken) => taken.every((other) => Math.abs(other.centre - centre) >= other.half + half));
    lanes[lane]?.push({ ...label, x, centre, half, y: layout.margin.t - 6 - lane * LANE_HEIGHT });
  }
  return lanes.flat();
}

function drawMarks(div) {
  if (!div.marks || !div.layout) return;
  const { layout, marks } = div;
  const { margin, width, height } = layout;
  const [toX, toEdge] = [dateScale(layout), dateScale(layout, true)];
  const toY = (share) => height - margin.b - share * (height - margin.b - margin.t);
  const floor = toY(layout.yaxis.domain[0]);
  const style = "position:absolute;top:0;left:0;pointer-events:none";
  div.style.position = "relative";
  div.bandsLayer?.remove();
  div.marksLayer?.remove();
  div.prepend((div.bandsLayer = svg(div, "svg", { class: "bands", width, height, style })));
  const layer = (div.marksLayer = svg(div, "svg", { class: "marks", width, height, style }));
  const stroke = (kind, d, { colour, width = 1, dash = "none" }) =>
    svg(layer, "path", { class: kind, d, stroke: colour, "stroke-width": width, "stroke-dasharray": dash });

  // Many marks are drawn fainter, and a narrow one stronger, so that each shows and none hides the prices.
  const crowding = Math.min(1, Math.max(0.4, Math.sqrt(25 / marks.events.length)));
  for (const { start, end, colour, selected } of marks.events) {
    const [from, to] = [toEdge(start), toEdge(end)];
    if (from === to && toX(start) === null) continue;
    const span = Math.max(to - from, selected ? 2.5 : 1.5);
    const opacity = (selected ? 1.2 : crowding) * Math.max(0.22, Math.min(0.6, 1.4 / span));
    svg(div.bandsLayer, "rect", { x: (from + to - span) / 2, y: margin.t, width: span, height: floor - margin.t, fill: colour, opacity });
  }
  for (const lines of marks.lines) {
    const xs = lines.days.map(toX).filter((x) => x !== null);
    stroke(lines.kind, xs.map((x) => `M${x.toFixed(1)},${lines.height ? floor - lines.height : margin.t}V${floor}`).join(""), lines);
  }
  if (marks.threshold) {
    const [low, high] = layout.yaxis3.domain;
    stroke("threshold", `M${margin.l},${toY(low + marks.threshold.share * (high - low))}H${width - margin.r}`, marks.threshold);
  }
  const labels = placeLabels(marks.events, layout);
  labels.forEach((label) => stroke("stem", `M${label.x},${margin.t}V${label.y + 3}`, label));
  for (const { key, text, selected, centre, half, y } of labels) {
    const group = svg(layer, "g", { class: "label", "data-key": key, style: "pointer-events:auto;cursor:pointer" });
    svg(group, "rect", { x: centre - half + 3, y: y - 10, width: 2 * half - 6, height: 13, fill: div.background });
    svg(group, "text", {
      x: centre, y, "text-anchor": "middle", fill: layout.font.color,
      "font-size": LABEL_SIZE, "font-family": layout.font.family, "font-weight": selected ? "bold" : "normal",
    }, text);
  }
}
