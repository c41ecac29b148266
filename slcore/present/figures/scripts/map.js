// The map of events: dots for shocks, triangles with a line for lasting shifts, and bars for the whole market.
// A rise points up or stands in the upper half of its row, so that colour is never the only sign of direction.

const ALL_ROWS = -1;
const LEAST_ROW_HEIGHT = 13;
const LEAST_GAP = 4; // pixels between the centres of two marks, so that each can be pointed at
const NUDGES = [[0, 0], [0, -4], [0, 4], [4, 0], [-4, 0], [4, -4], [4, 4], [-4, -4], [-4, 4]];

function triangle(x, y, size, rising) {
  const tip = rising ? -size : size;
  return `M${x - size},${y - 0.8 * tip}L${x + size},${y - 0.8 * tip}L${x},${y + 0.8 * tip}Z`;
}

// Each row's top, height and number of lanes. All have room for their name, and the rest goes where the lanes are.
function mapRows(events, count, top, height) {
  const lanes = Array(count).fill(1);
  for (const { row, lane } of events.flatMap((event) => event.spots)) {
    if (row !== ALL_ROWS) lanes[row] = Math.max(lanes[row], lane + 1);
  }
  const least = Math.min(LEAST_ROW_HEIGHT, height / count);
  const weights = lanes.map((own) => own - 0.75);
  const spare = (height - least * count) / weights.reduce((sum, weight) => sum + weight);
  let next = top;
  return lanes.map((own, row) => {
    const placed = { top: next, height: least + spare * weights[row], lanes: own };
    next += placed.height;
    return placed;
  });
}

function drawRows(behind, rows, layout) {
  const [left, right] = plotEdges(layout);
  const { ticktext, tickfont } = layout.yaxis2;
  rows.forEach(({ top, height }, row) => {
    if (row % 2 === 0) svg(behind, "rect", { x: left, y: top, width: right - left, height, fill: "#858C96", opacity: 0.1 });
    const name = new DOMParser().parseFromString(ticktext[row], "text/html").body.textContent.trim();
    svg(behind, "text", {
      class: "row", x: left - 4, y: top + height / 2 + 4, "text-anchor": "end", fill: layout.font.color,
      "font-size": tickfont.size, "font-family": layout.font.family,
    }, name);
  });
}

// The first place near (x, y) that no mark has taken, or that very place if all are taken.
function freePlace(x, y, taken) {
  const near = taken.filter((other) => Math.abs(other.x - x) < 3 * LEAST_GAP);
  const isFree = ([dx, dy]) => near.every((other) => Math.hypot(other.x - x - dx, other.y - y - dy) >= LEAST_GAP);
  const [dx, dy] = NUDGES.find(isFree) ?? [0, 0];
  return { x: x + dx, y: y + dy };
}

// Draws the map, and returns where each mark's head is: its x, y, size and event.
function drawMap(behind, layer, events, layout, background) {
  const [toEdge, toStand] = [dateScale(layout, true), eventScale(layout)];
  const [bottom, top] = layout.yaxis2.domain.map(heightScale(layout));
  const rows = mapRows(events, layout.yaxis2.ticktext.length, top + 4, bottom - top - 4);
  const crowding = Math.min(1, Math.max(0.45, Math.sqrt(30 / events.length)));
  const heads = [];
  drawRows(behind, rows, layout);
  for (const event of events) {
    const x = toStand(event);
    for (const spot of event.spots) {
      const { row, rising, radius, until, lane, colour } = spot;
      const from = toEdge(event.day);
      const held = until ? toEdge(until) - from : 0;
      if (row === ALL_ROWS) {
        if (held) svg(behind, "rect", { x: from, y: top, width: held, height: bottom - top, fill: colour, opacity: 0.12 });
        if (x === null) continue;
        const half = 0.35 * radius * crowding;
        svg(eventGroup(layer, event, "bar"), "rect", {
          x: x - half, y: top + 4, width: 2 * half, height: bottom - top - 4, fill: colour,
          opacity: event.selected ? 1 : 0.7 * crowding,
        });
        heads.push({ ...freePlace(x, top + 5, heads), size: 2 + 0.5 * radius * crowding, pointed: rising !== null, spot, event });
        continue;
      }
      const own = rows[row];
      const pitch = own.height / own.lanes;
      const y = until ? own.top + (lane + 0.5) * pitch : own.top + own.height * (rising ? 0.36 : 0.64);
      if (held) {
        svg(eventGroup(layer, event, "step"), "path", {
          d: `M${from},${y}h${held}`, stroke: colour, "stroke-opacity": event.selected ? 1 : 0.55,
          "stroke-width": Math.min(event.selected ? 4 : 3, 0.7 * pitch),
        });
      }
      const size = until ? 3 + 0.45 * radius * crowding : radius;
      if (x !== null) heads.push({ ...freePlace(x, y, heads), size, pointed: Boolean(until), spot, event });
    }
  }
  // Heads lie over every line and bar, and small ones over large ones, so that none is hidden.
  for (const { x, y, size, pointed, spot, event } of heads.toSorted((one, other) => other.size - one.size)) {
    const look = {
      fill: event.suspect ? background : spot.colour,
      stroke: event.selected ? layout.font.color : event.suspect ? spot.colour : background,
      "stroke-width": event.selected ? 2 : event.suspect ? 1.5 : 0.7,
    };
    const group = eventGroup(layer, event, "spot");
    if (pointed) svg(group, "path", { d: triangle(x, y, size, spot.rising), ...look });
    else svg(group, "circle", { cx: x, cy: y, r: size, ...look });
  }
  return heads;
}
