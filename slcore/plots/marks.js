// The change-points over the main chart, in a layer of their own. As Plotly shapes they would make it
// recompute every trace on each move of the slider, and their labels could not be placed by pixel width.

const LANES = 3;
const LANE_HEIGHT = 18;

function svg(parent, tag, attributes, text) {
  const node = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  if (text) node.textContent = text;
  return node;
}

// A function from a date to its x in pixels, or to null outside the dates on show.
function dateScale({ xaxis, margin, width }) {
  const [from, to] = xaxis.range.map((end) => Date.parse(String(end).slice(0, 10)));
  return (day) => {
    const share = (Date.parse(day) - from) / (to - from);
    return share >= 0 && share <= 1 ? margin.l + share * (width - margin.l - margin.r) * xaxis.domain[1] : null;
  };
}

// Labels come in order of priority, and each takes the lowest lane with room. One with no room is left out.
function placeLabels(labels, layout) {
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `bold 12px ${layout.font.family}`;
  const toX = dateScale(layout);
  const lanes = Array.from({ length: LANES }, () => []);
  for (const label of labels) {
    const x = toX(label.day);
    if (x === null) continue;
    const half = ruler.measureText(label.text).width / 2 + 4;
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
  const toX = dateScale(layout);
  const toY = (share) => height - margin.b - share * (height - margin.b - margin.t);
  div.style.position = "relative";
  div.marksLayer?.remove();
  const layer = svg(div, "svg", { class: "marks", width, height, style: "position:absolute;top:0;left:0;pointer-events:none" });
  div.marksLayer = layer;
  const stroke = (kind, d, { colour, width = 1, dash = "none" }) =>
    svg(layer, "path", { class: kind, d, stroke: colour, "stroke-width": width, "stroke-dasharray": dash });

  for (const lines of marks.lines) {
    const xs = lines.days.map(toX).filter((x) => x !== null);
    stroke(lines.kind, xs.map((x) => `M${x.toFixed(1)},${margin.t}V${toY(layout.yaxis.domain[0])}`).join(""), lines);
  }
  if (marks.threshold) {
    const y = toY(marks.threshold.share * layout.yaxis3.domain[1]);
    stroke("threshold", `M${margin.l},${y}H${width - margin.r}`, marks.threshold);
  }
  const labels = placeLabels(marks.labels, layout);
  labels.forEach((label) => stroke("stem", `M${label.x},${margin.t}V${label.y + 3}`, label));
  for (const { day, text, hint, selected, centre, half, y } of labels) {
    const group = svg(layer, "g", { class: "label", "data-day": day, style: "pointer-events:auto;cursor:pointer" });
    if (hint) svg(group, "title", {}, hint);
    svg(group, "rect", { x: centre - half + 4, y: y - 11, width: 2 * half - 8, height: 14, fill: layout.paper_bgcolor });
    svg(group, "text", {
      x: centre, y, "text-anchor": "middle", fill: layout.font.color,
      "font-size": 12, "font-family": layout.font.family, "font-weight": selected ? "bold" : "normal",
    }, text);
  }
}
