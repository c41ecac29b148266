// The dated labels above a price chart. Each is a flag at the top of its own stem.

const LANES = 4;
const LANE_HEIGHT = 15;
const LABEL_SIZE = 11;

// A flag may not overlap another in its lane, nor lie across the stem of a higher one.
function collide(one, other) {
  const [low, high] = one.lane <= other.lane ? [one, other] : [other, one];
  if (low.lane === high.lane) return low.left < high.right + 6 && high.left < low.right + 6;
  return low.left - 3 < high.x && high.x < low.right + 3;
}

// Events come in order of priority. Each takes the first free place, and one with none goes without a label.
// The first ones start from the top, since a high flag leaves room for stems below it.
function placeLabels(events, layout) {
  const ruler = document.createElement("canvas").getContext("2d");
  const toX = dateScale(layout);
  const lanes = [...Array(Math.min(LANES, events.length)).keys()].reverse();
  const placed = [];
  for (const event of events) {
    const x = toX(event.day);
    if (x === null) continue;
    ruler.font = `${event.selected ? "bold " : ""}${LABEL_SIZE}px ${layout.font.family}`;
    const width = ruler.measureText(event.text).width + 4;
    const options = lanes.flatMap((lane) => [x, x - width].map((left) => ({ lane, x, left, right: left + width })));
    const fits = (place) => place.left >= 0 && place.right <= layout.width && !placed.some((other) => collide(place, other));
    const place = options.find(fits);
    if (place) placed.push({ ...place, event });
  }
  return placed;
}

function drawLabels(layer, events, layout) {
  const { margin, font } = layout;
  for (const { event, lane, x, left } of placeLabels(events, layout)) {
    const y = margin.t - 6 - lane * LANE_HEIGHT;
    const group = eventGroup(layer, event, "label");
    const towards = left === x ? 1 : -1;
    svg(group, "path", {
      class: "stem", d: `M${x},${margin.t}V${y - 9}`, stroke: event.colour, "stroke-width": event.selected ? 2.5 : 1.2,
    });
    svg(group, "text", {
      x: x + 4 * towards, y, "text-anchor": towards > 0 ? "start" : "end", fill: font.color,
      "font-size": LABEL_SIZE, "font-family": font.family, "font-weight": event.selected ? "bold" : "normal",
    }, event.text);
  }
}
