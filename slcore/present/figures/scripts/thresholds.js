// The threshold map, packed by threshold_map.py: an upright bar for each change-point over the thresholds at which it is
// found, and to its left the number of events against c. Its scale follows c, so Plotly would have to redraw the prices.

const COUNT_GAP = 0.01; // of the plot's width, between the count of events and the bars
const LEAST_COUNT_WIDTH = 45; // pixels that the count needs for a title

// Where the map lies, in pixels, with the functions from a threshold to its y and back.
function thresholdFrame(thresholds, layout) {
  const [bottom, top] = layout.yaxis3.domain.map(heightScale(layout));
  const [left, right] = plotEdges(layout);
  const range = Math.log(thresholds.top / thresholds.floor);
  const share = (c) => Math.min(Math.max(Math.log(c / thresholds.floor) / range, 0), 1);
  return {
    top, bottom, left, right,
    countLeft: layout.margin.l,
    countRight: left - COUNT_GAP * (right - layout.margin.l),
    toY: (c) => bottom - share(c) * (bottom - top),
    toC: (y) => thresholds.floor * Math.exp((range * (bottom - y)) / (bottom - top)),
  };
}

// The threshold under the pointer, or null if it is not on the map.
function thresholdAt(div, pointer) {
  if (!div.packed.thresholds) return null;
  const { top, bottom, countLeft, right, toC } = thresholdFrame(div.packed.thresholds, div.layout);
  const { x, y } = placeIn(div, pointer);
  return x < countLeft || x > right || y < top || y > bottom ? null : toC(y);
}

function thresholdTip(div, pointer) {
  const c = thresholdAt(div, pointer);
  if (c === null) return undefined;
  const { bars, counts } = div.packed.thresholds;
  const { left, toY } = thresholdFrame(div.packed.thresholds, div.layout);
  const { x, y } = placeIn(div, pointer);
  const written = (value) => value.toLocaleString("en-US", { minimumFractionDigits: 1, maximumFractionDigits: 1 });
  if (x < left) {
    const [events] = counts.find(([, low]) => low < c) ?? counts.at(-1);
    return `${events} ${events === 1 ? "event" : "events"} at c = ${written(c)}`;
  }
  const toX = dateScale(div.layout);
  const bar = nearest(bars, ([day, , high]) => Math.hypot((toX(day) ?? Infinity) - x, toY(high) - y), () => 10);
  return bar && `${bar[0]}: c = ${written(bar[2])}`;
}

function drawBars(layer, { bars, colours }, { toY }, layout) {
  const toX = dateScale(layout);
  const onShow = bars.map(([day, low, high]) => [toX(day), toY(low), toY(high)]).filter(([x]) => x !== null);
  const tops = onShow.map(([x, , top]) => `M${x.toFixed(1)},${top.toFixed(1)}`);
  const stems = onShow.map(([, bottom], k) => `${tops[k]}V${bottom.toFixed(1)}`);
  svg(layer, "path", { class: "stems", d: stems.join(""), stroke: colours.bars, "stroke-opacity": 0.55 });
  svg(layer, "path", { d: tops.map((top) => `${top}h0`).join(""), stroke: colours.bars, "stroke-width": 4, "stroke-linecap": "round" });
}

function drawCounts(layer, { counts, colours }, frame, write) {
  const { top, bottom, countLeft, countRight, toY } = frame;
  const most = Math.max(1, ...counts.map(([events]) => events));
  const toX = (events) => countLeft + (events / (1.05 * most)) * (countRight - countLeft);
  const curve = counts.map(([events, low, high]) => `L${toX(events)},${toY(high)}V${toY(low)}`).join("");
  svg(layer, "path", { d: `M${countLeft},${top}${curve}H${countLeft}Z`, fill: colours.bars, opacity: 0.15 });
  svg(layer, "path", { class: "counts", d: `M${countLeft},${top}${curve}`, fill: "none", stroke: colours.bars, "stroke-width": 1.5 });
  const decade = 10 ** Math.floor(Math.log10(most));
  const isWide = countRight - countLeft >= LEAST_COUNT_WIDTH;
  for (const events of isWide ? [0, decade * Math.floor(most / decade)] : [most]) {
    svg(layer, "path", { d: `M${toX(events)},${top}V${bottom}`, stroke: colours.grid });
    write(String(events), { x: toX(events), y: top - 4, "text-anchor": "middle", "font-size": 10 });
  }
  if (isWide) write("Events", { x: (countLeft + countRight) / 2, y: top - 17, "text-anchor": "middle", "font-size": 10 });
}

// Draws the map in a layer of its own, which stays as it is while only the marks change.
function drawThresholds(div) {
  const { layout, packed: { thresholds } } = div;
  div.thresholdsLayer?.remove();
  const layer = (div.thresholdsLayer = newLayer(div, "thresholds"));
  const frame = thresholdFrame(thresholds, layout);
  const { color, family } = layout.font;
  const write = (text, place) => svg(layer, "text", { fill: color, "font-family": family, "font-size": 11, ...place }, text);
  for (const tick of thresholds.ticks) {
    const y = frame.toY(tick);
    svg(layer, "path", { d: `M${frame.countLeft},${y}H${frame.countRight}M${frame.left},${y}H${frame.right}`, stroke: thresholds.colours.grid });
    write(tick.toLocaleString("en-US"), { x: frame.countLeft - 3, y: y + 4, "text-anchor": "end" });
  }
  write("Threshold c", { transform: `translate(10,${(frame.top + frame.bottom) / 2}) rotate(-90)`, "text-anchor": "middle" });
  drawBars(layer, thresholds, frame, layout);
  drawCounts(layer, thresholds, frame, write);
}

function drawThresholdLine(layer, thresholds, c, layout) {
  const { countLeft, right, toY } = thresholdFrame(thresholds, layout);
  const look = { stroke: thresholds.colours.threshold, "stroke-width": 2, "stroke-dasharray": "8 6" };
  svg(layer, "path", { class: "threshold", d: `M${countLeft},${toY(c)}H${right}`, ...look });
}
