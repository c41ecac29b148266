// The events over a price chart, in layers of their own. As Plotly shapes they would make it recompute
// every trace on each move of the slider, and their labels could not be placed by pixel width.

function svg(parent, tag, attributes, text) {
  const node = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  if (text) node.textContent = text;
  return node;
}

function newLayer(div, kind) {
  const { width, height } = div.layout;
  return svg(div, "svg", { class: kind, width, height, style: "position:absolute;top:0;left:0;pointer-events:none" });
}

function placeIn(div, pointer) {
  const box = div.getBoundingClientRect();
  return { x: pointer.clientX - box.left, y: pointer.clientY - box.top };
}

function plotEdges({ xaxis, margin, width }) {
  return xaxis.domain.map((share) => margin.l + share * (width - margin.l - margin.r));
}

function timesOnShow({ xaxis }) {
  return xaxis.range.map((end) => Date.parse(String(end).slice(0, 10)));
}

// A function from a date to its x in pixels. Outside the dates on show it gives null, or the edge if `clamp` is set.
function dateScale(layout, clamp) {
  const [from, to] = timesOnShow(layout);
  const [left, right] = plotEdges(layout);
  return (day) => {
    const share = (Date.parse(day) - from) / (to - from);
    if (!clamp && (share < 0 || share > 1)) return null;
    return left + Math.min(Math.max(share, 0), 1) * (right - left);
  };
}

// A function from an event to the x of its mark: its first day on show, or null if none of its days is.
function eventScale(layout) {
  const [from, to] = timesOnShow(layout);
  const toEdge = dateScale(layout, true);
  return ({ day, end }) => (Date.parse(end) < from || Date.parse(day) > to ? null : toEdge(day));
}

// A function from a share of the plot's height to its y in pixels.
function heightScale({ height, margin }) {
  return (share) => height - margin.b - share * (height - margin.b - margin.t);
}

// What is drawn in it can be clicked, and shows the event's sentence on hover.
function eventGroup(layer, event, kind) {
  const group = svg(layer, "g", { class: kind, "data-key": event.key, style: "pointer-events:auto;cursor:pointer" });
  return Object.assign(group, { event });
}

function nearest(items, distance, reach) {
  return items.filter((item) => distance(item) <= reach(item)).sort((one, other) => distance(one) - distance(other))[0];
}

// The event that a pointer means. Marks may overlap, so the nearest centre decides, and not what was drawn last.
function eventAt(div, pointer) {
  const { x, y } = placeIn(div, pointer);
  const head = nearest(div.heads, (each) => Math.hypot(each.x - x, each.y - y), (each) => each.size + 1.5);
  const drawn = head ?? pointer.target.closest?.("[data-key]");
  if (drawn) return drawn.event;
  const [floor, ceiling] = div.layout.yaxis.domain.map(heightScale(div.layout));
  if (y < ceiling || y > floor) return undefined;
  // Of bands that overlap, the narrowest wins, since the wider can be pointed at elsewhere.
  const distance = ({ left, right }) => Math.max(left - x, x - right, 0) + (right - left) / div.layout.width;
  return nearest(div.bands, distance, () => 6)?.event;
}

function showTip(div, pointer) {
  const about = pointer.type === "pointermove" && !pointer.buttons && (eventAt(div, pointer)?.about ?? thresholdTip(div, pointer));
  div.tip ??= Object.assign(div.appendChild(document.createElement("div")), { className: "tip" });
  if (!about) return void (div.tip.style.display = "none");
  const box = div.getBoundingClientRect();
  const width = Math.min(300, box.width);
  const left = Math.max(0, Math.min(pointer.clientX - box.left + 12, box.width - width));
  div.tip.textContent = about;
  div.tip.style.cssText = `position:absolute;z-index:1002;pointer-events:none;box-sizing:border-box;left:${left}px;
    top:${pointer.clientY - box.top + 16}px;width:${width}px;padding:5px 8px;font-size:12px;line-height:1.35;
    border:1px solid #858C96;border-radius:4px;background:${div.background}`;
}

// Whether a layer must be drawn: its content or the chart under it has changed since the last such question.
function isNew(div, layer, content) {
  const wanted = JSON.stringify([content, div.layout.xaxis.range, div.drawn]);
  const before = (div.layersDrawn ??= {})[layer];
  div.layersDrawn[layer] = wanted;
  return wanted !== before;
}

function drawMarks(div) {
  if (!div.marks || !div.layout) return;
  const { layout, marks } = div;
  const { margin } = layout;
  const thresholds = div.packed?.thresholds;
  const [toX, toEdge, toY] = [dateScale(layout), dateScale(layout, true), heightScale(layout)];
  const floor = toY(layout.yaxis.domain[0]);
  div.style.position = "relative";
  div.onpointermove = div.onpointerleave = (pointer) => showTip(div, pointer);
  if (thresholds && isNew(div, "thresholds", thresholds)) drawThresholds(div);
  if (!isNew(div, "marks", [marks, thresholds?.floor, thresholds?.top])) return;
  div.bandsLayer?.remove();
  div.marksLayer?.remove();
  div.prepend((div.bandsLayer = newLayer(div, "bands")));
  const layer = (div.marksLayer = newLayer(div, "marks"));
  const stroke = (kind, d, { colour, width = 1, dash = "none" }) =>
    svg(layer, "path", { class: kind, d, stroke: colour, "stroke-width": width, "stroke-dasharray": dash });

  // Many marks are drawn fainter, and a narrow one stronger, so that each shows and none hides the prices.
  const crowding = Math.min(1, Math.max(0.4, Math.sqrt(25 / marks.events.length)));
  div.bands = [];
  for (const event of marks.events) {
    const { start, end, colour, selected } = event;
    const [from, to] = [toEdge(start), toEdge(end)];
    if (from === to && toX(start) === null) continue;
    div.bands.push({ left: from, right: to, event });
    const span = Math.max(to - from, selected ? 2.5 : 1.2);
    const opacity = (selected ? 1.8 : crowding) * Math.max(0.2, Math.min(0.5, 1.4 / span));
    svg(div.bandsLayer, "rect", { class: "band", x: (from + to - span) / 2, y: margin.t, width: span, height: floor - margin.t, fill: colour, opacity });
  }
  for (const lines of marks.lines) {
    const xs = lines.days.map(toX).filter((x) => x !== null);
    stroke(lines.kind, xs.map((x) => `M${x.toFixed(1)},${lines.height ? floor - lines.height : margin.t}V${floor}`).join(""), lines);
  }
  if (thresholds && marks.threshold !== null) drawThresholdLine(layer, thresholds, marks.threshold, layout);
  div.heads = layout.yaxis2 ? drawMap(div.bandsLayer, layer, marks.events, layout, div.background) : [];
  drawLabels(layer, marks.events, layout, div.lanes, div.background);
}
