// The dated labels above a price chart. Each is a flag at the top of its own stem.
// The user's own labels come first and stay whole: they wrap, and get more lanes if they need them.

const LANES = 4;
const TIDY_LANES = 9; // up to this many are used only to keep the user's labels clear of stems
const LANE_HEIGHT = 15;
const LABEL_SIZE = 11;
const NARROWEST_LABEL = 120;

// A function from a text to its width in pixels.
function ruler(font) {
  const context = (ruler.context ??= document.createElement("canvas").getContext("2d"));
  return (text) => Object.assign(context, { font }).measureText(text).width;
}

// The text in lines no wider than `room`. Only a word that is wider than that is broken.
function wrapped(text, widthOf, room) {
  const lines = [];
  for (const word of text.split(" ").filter(Boolean)) {
    if (lines.length && widthOf(`${lines.at(-1)} ${word}`) <= room) {
      lines[lines.length - 1] += ` ${word}`;
      continue;
    }
    lines.push("");
    for (const letter of word) {
      if (widthOf(lines.at(-1) + letter) > room) lines.push("");
      lines[lines.length - 1] += letter;
    }
  }
  return lines;
}

function overlap(one, other) {
  const shareALane = one.bottom <= other.top && other.bottom <= one.top;
  return shareALane && one.left < other.right + 6 && other.left < one.right + 6;
}

// Whether the lower flag lies across the stem of the higher.
function cross(one, other) {
  const [low, high] = one.top <= other.top ? [one, other] : [other, one];
  return low.left - 3 < high.x && high.x < low.right + 3;
}

// The places on either side of the stem at x, with the fewest lines first. Then the highest come first,
// since a high flag leaves room for stems below it.
function flagOptions(event, x, layout, lanes) {
  const widthOf = ruler(`${event.selected ? "bold " : ""}${LABEL_SIZE}px ${layout.font.family}`);
  const whole = widthOf(event.text);
  const options = [];
  for (const [rightwards, room] of [[true, layout.width - x - 4], [false, x - 4]]) {
    if (whole > room && !(event.labelled && room >= NARROWEST_LABEL)) continue;
    const lines = whole > room ? wrapped(event.text, widthOf, room) : [event.text];
    const width = (whole > room ? Math.max(...lines.map(widthOf)) : whole) + 4;
    const left = rightwards ? x : x - width;
    for (let top = lines.length - 1; top < lanes; top++) {
      options.push({ event, lines, x, left, right: left + width, top, bottom: top - lines.length + 1 });
    }
  }
  return options.sort((one, other) => one.lines.length - other.lines.length || other.top - one.top);
}

// The user's labels go first, from left to right, so that close ones form a stair. The others follow in order of priority.
// Each takes the first free place. `crossed` counts the user's labels that must lie across a stem, and `missing` those
// that found no place at all. While any is missing, no other label is placed.
function placeLabels(events, layout, lanes) {
  const toStand = eventScale(layout);
  const labelled = events.filter((event) => event.labelled).sort((one, other) => one.day.localeCompare(other.day));
  const placed = { flags: [], crossed: 0, missing: 0 };
  for (const event of [...labelled, ...events.filter((each) => !each.labelled)]) {
    const x = toStand(event);
    if (x === null || (placed.missing && !event.labelled)) continue;
    const options = flagOptions(event, x, layout, event.labelled ? lanes : Math.min(lanes, events.length));
    const free = options.filter((option) => !placed.flags.some((other) => overlap(option, other)));
    const clear = free.find((option) => !placed.flags.some((other) => cross(option, other)));
    if (clear) {
      placed.flags.push(clear);
    } else if (event.labelled && free.length) {
      placed.flags.push(free[0]);
      placed.crossed += 1;
    } else if (event.labelled) {
      placed.missing += 1;
    }
  }
  return placed;
}

// Widens the top margin until the user's labels fit, up to `mostLanes`. Returns the number of lanes.
function makeRoomForLabels(marks, layout, mostLanes) {
  const labelled = marks?.events.filter((event) => event.labelled) ?? [];
  if (!labelled.length) return LANES;
  let lanes = LANES;
  for (; lanes < mostLanes; lanes++) {
    const { crossed, missing } = placeLabels(labelled, layout, lanes);
    if (!missing && (!crossed || lanes >= TIDY_LANES)) break;
  }
  layout.margin.t += (lanes - LANES) * LANE_HEIGHT;
  return lanes;
}

function drawLabels(layer, events, layout, lanes, background) {
  const { margin, font, width } = layout;
  const { flags, missing } = placeLabels(events, layout, lanes);
  const look = {
    fill: font.color, "font-size": LABEL_SIZE, "font-family": font.family,
    stroke: background, "stroke-width": 3, "stroke-linejoin": "round", "paint-order": "stroke",
  };
  for (const { event, lines, top, x, left } of flags.sort((one, other) => other.top - one.top)) {
    const y = margin.t - 6 - top * LANE_HEIGHT;
    const group = eventGroup(layer, event, "label");
    const towards = left === x ? 1 : -1;
    svg(group, "path", {
      class: "stem", d: `M${x},${margin.t}V${y - 9}`, stroke: event.colour, "stroke-width": event.selected ? 2.5 : 1.2,
      "stroke-dasharray": event.suspect ? "3 2" : "none",
    });
    lines.forEach((line, k) => svg(group, "text", {
      x: x + 4 * towards, y: y + k * LANE_HEIGHT, "text-anchor": towards > 0 ? "start" : "end",
      "font-weight": event.selected ? "bold" : "normal", ...look,
    }, line));
  }
  if (missing) {
    const place = { x: width - margin.r, y: margin.t + 12, "text-anchor": "end" };
    svg(layer, "text", { ...place, ...look }, `No room for ${missing} more of your labels. Zoom in to see them.`);
  }
}
