// Saves a packed figure as a 16:9 slide, dark on white, with its title and source in the picture.

const SLIDE = { width: 1024, height: 576, scale: 1.875, side: 24, font: "Helvetica, Arial, sans-serif", ink: "#1C2530" };

const SLIDE_LANES = 16;

// The figure alone, as SVG text, between the layers of its marks.
async function slideFigure(packed, width, height) {
  const { meta = {}, ...layout } = structuredClone(packed.layout);
  let traces = unpack(packed.traces);
  if (meta.slide) {
    traces = traces.filter((trace) => meta.slide.only.includes(trace.yaxis ?? "y"));
    const kept = meta.slide.only.map((axis) => axis.replace("y", "yaxis"));
    Object.keys(layout).forEach((key) => /^[xy]axis\d/.test(key) && !kept.includes(key) && delete layout[key]);
    Object.entries(meta.slide.set).forEach(([path, value]) => assign(layout, path, value));
  }
  dressed(layout, { width, background: "white", color: SLIDE.ink, fontFamily: SLIDE.font }).height = height;
  const lanes = makeRoomForMarks(packed.marks, layout, SLIDE_LANES);
  const url = await Plotly.toImage({ data: traces, layout }, { format: "svg", width, height });
  const div = Object.assign(document.createElement("div"), { layout, lanes, background: "white" });
  div.marks = packed.marks;
  drawMarks(div);
  const text = (layer) => (layer ? new XMLSerializer().serializeToString(layer) : "");
  return text(div.bandsLayer) + decodeURIComponent(url.replace(/^.*?,/, "")) + text(div.marksLayer);
}

async function saveSlide(packed, name, format) {
  const { width, height, scale, side, font, ink } = SLIDE;
  const { title = name, source = "" } = packed.slide ?? {};
  const heading = wrapped(title, ruler(`bold 20px ${font}`), width - 2 * side);
  const footing = wrapped(source, ruler(`11px ${font}`), width - 2 * side);
  const [top, bottom] = [22 + 25 * heading.length, 16 + 14 * footing.length];
  const slide = svg(document.createElement("div"), "svg", { width, height, viewBox: `0 0 ${width} ${height}` });
  svg(slide, "rect", { width, height, fill: "white" });
  const write = (line, y, look) => svg(slide, "text", { x: side, y, "font-family": font, fill: ink, ...look }, line);
  heading.forEach((line, k) => write(line, 36 + 25 * k, { "font-size": 20, "font-weight": "bold" }));
  footing.forEach((line, k) => write(line, height - bottom + 16 + 14 * k, { "font-size": 11, opacity: 0.7 }));
  const figure = await slideFigure(packed, width - 2 * side, height - top - bottom);
  const frame = new XMLSerializer().serializeToString(slide).replace(/<\/svg>$/, "");
  const parts = [frame, `<g transform="translate(${side},${top})">`, figure, "</g></svg>"];
  let href = URL.createObjectURL(new Blob(parts, { type: "image/svg+xml" }));
  if (format === "png") {
    const image = Object.assign(new Image(), { src: href });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: scale * width, height: scale * height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    href = canvas.toDataURL();
  }
  Object.assign(document.createElement("a"), { href, download: `${name}.${format}` }).click();
}
