// The dated labels above a price chart. Each is a flag at the top of its own stem.
// The user's own labels come first and stay whole: they wrap, and get more lanes if they need them.

const LANES = 4;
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

// Events come in order of priority, and each takes the first free place. A user's label may lie across a stem if it must.
// `missing` counts the user's labels that found no place. While there are any, no other label is placed.
function placeLabels(events, layout, lanes) {
  const toStand = eventScale(layout);
  const flags = [];
  let missing = 0;
  for (const event of events) {
    const x = toStand(event);
    if (x === null || (missing && !event.labelled)) continue;
    const options = flagOptions(event, x, layout, event.labelled ? lanes : Math.min(lanes, events.length));
    const free = options.filter((option) => !flags.some((other) => overlap(option, other)));
    const flag = free.find((option) => !flags.some((other) => cross(option, other))) ?? (event.labelled && free[0]);
    if (flag) flags.push(flag);
    else if (event.labelled) missing += 1;
  }
  return { flags, missing };
}

// Widens the top margin until the user's labels fit, up to `mostLanes`. Returns the number of lanes.
function makeRoomForLabels(marks, layout, mostLanes) {
  const labelled = marks?.events.filter((event) => event.labelled) ?? [];
  let lanes = LANES;
  while (labelled.length && lanes < mostLanes && placeLabels(labelled, layout, lanes).missing) lanes += 1;
  if (lanes > LANES) layout.margin.t += (lanes - LANES) * LANE_HEIGHT;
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
