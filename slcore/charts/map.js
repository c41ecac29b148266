// The map of events: dots for shocks, steps for lasting shifts, and bars across all rows for the whole market.
// Rises stand above their row's line and falls below it, so that colour is never the only sign of direction.

const ALL_ROWS = -1;

function triangle(x, y, size, rising) {
  const tip = rising ? -size : size;
  return `M${x - size},${y - 0.6 * tip}L${x + size},${y - 0.6 * tip}L${x},${y + tip}Z`;
}

function drawMap(behind, layer, events, layout, background) {
  const [toX, toEdge] = [dateScale(layout), dateScale(layout, true)];
  const [bottom, top] = layout.yaxis2.domain.map(heightScale(layout));
  const [last, first] = layout.yaxis2.range;
  const rowHeight = (bottom - top) / (last - first);
  const crowding = Math.min(1, Math.max(0.45, Math.sqrt(30 / events.length)));
  for (const event of events.toReversed()) { // the strongest on top
    const x = toX(event.day);
    const group = eventGroup(layer, event, "spot");
    for (const { row, rising, radius, until, colour } of event.spots) {
      const held = until ? toEdge(until) - toEdge(event.day) : 0;
      const look = {
        fill: event.suspect ? background : colour,
        stroke: event.selected ? layout.font.color : event.suspect ? colour : background,
        "stroke-width": event.selected ? 2 : event.suspect ? 1.5 : 0.7,
      };
      if (row === ALL_ROWS) {
        svg(behind, "rect", { x: toEdge(event.day), y: top, width: held, height: bottom - top, fill: colour, opacity: 0.12 });
        if (x === null) continue;
        const half = 0.35 * radius * crowding;
        svg(group, "rect", {
          x: x - half, y: top + 4, width: 2 * half, height: bottom - top - 4, fill: colour,
          opacity: event.selected ? 1 : 0.7 * crowding,
        });
        if (rising !== null) svg(group, "path", { d: triangle(x, top + 5, 2 + 0.5 * radius * crowding, rising), ...look });
        continue;
      }
      const [line, up] = [top + (row - first) * rowHeight, rising ? -1 : 1];
      const step = up * rowHeight * (0.15 + radius / 26);
      if (held) {
        svg(group, "path", {
          d: `M${toEdge(event.day)},${line}v${step}h${held}v${-step}`, fill: colour, "fill-opacity": 0.3 * crowding,
          stroke: colour, "stroke-width": event.selected ? 2 : 1, "stroke-opacity": crowding,
        });
      }
      if (x === null) continue;
      if (until) svg(group, "path", { d: triangle(x, line + step / 2, 1.5 + 0.6 * radius * crowding, rising), ...look });
      else svg(group, "circle", { cx: x, cy: line + 0.16 * up * rowHeight, r: radius, ...look });
    }
  }
}
