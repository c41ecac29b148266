// The dashboard's wrapper around draw.js: loads Plotly, follows size and theme, and reports actions.
// The main chart also gets `preview`, its token for app/preview.py.

function loadPlotly() {
  window.slcorePlotly ??= new Promise((loaded, failed) => {
    const onerror = () => failed((window.slcorePlotly = null)); // the next chart tries again
    document.head.append(Object.assign(document.createElement("script"), { src: "/plotly.js", onload: loaded, onerror }));
  });
  return window.slcorePlotly;
}

// A click on the threshold map sets c. Elsewhere, a click near a mark selects its event.
function actionAt(div, click) {
  const box = div.getBoundingClientRect();
  const [x, y] = [click.clientX - box.left, click.clientY - box.top];
  const { margin, height, yaxis3 } = div.layout;
  const up = (height - margin.b - y) / (height - margin.b - margin.t);
  if (x < margin.l || up < 0 || up > 1) return null;
  const [bottom, top] = yaxis3.domain;
  if (up >= bottom && up <= top) {
    const [low, high] = yaxis3.range;
    return { c: Number((10 ** (low + ((high - low) * (up - bottom)) / (top - bottom))).toPrecision(4)) };
  }
  const toX = dateScale(div.layout, true);
  const distance = ({ start, end }) => Math.max(toX(start) - x, x - toX(end), 0);
  const shown = div.marks.events.filter(({ day }) => dateScale(div.layout)(day) !== null);
  const [nearest] = shown.sort((a, b) => distance(a) - distance(b));
  return nearest && distance(nearest) < 10 ? { event: nearest.key } : null;
}

function listen(div) {
  let pending;
  div.addEventListener("click", (click) => {
    const mark = click.target.closest(".marks [data-key]");
    if (mark) div.send({ event: mark.dataset.key });
    const action = click.target.closest(".draglayer") && actionAt(div, click);
    clearTimeout(pending);
    // Wait a moment, as this may be half of a double click, which resets the zoom.
    if (action && !(Date.now() - div.doubleClicked < 400)) pending = setTimeout(() => div.send(action), 250);
  });
  div.on("plotly_doubleclick", () => { clearTimeout(pending); div.doubleClicked = Date.now(); });
  div.on("plotly_relayout", (change) => {
    if (change["xaxis.autorange"]) {
      div.send({ zoom: [null, null] });
      div.drawn = null;
    } else if (Object.keys(change).some((key) => key.startsWith("xaxis.range"))) {
      div.send({ zoom: div.layout.xaxis.range.map((end) => String(end).slice(0, 10)) });
    }
  });
}

// While the slider moves, ask the server for the marks at its value: one request at a time, latest value first.
function followSlider(div) {
  const value = () => document.querySelector(".st-key-slider input")?.getAttribute("aria-valuetext")?.replaceAll(",", "");
  let asked;
  let busy = false;
  const follower = new MutationObserver(async () => {
    while (!busy && asked !== (asked = value())) {
      busy = true;
      const { preview } = div.source;
      const overlay = await fetch(`/marks/${preview}?c=${asked}`).then((reply) => reply.json()).catch(() => null);
      busy = false;
      // If the slider has come to the page's own threshold, the page's own marks are the right ones.
      div.overlay = Number(asked) === div.source.c ? null : overlay;
      render(div);
    }
  });
  follower.observe(document.body, { subtree: true, attributeFilter: ["aria-valuetext"] });
  return follower;
}

async function render(div) {
  await loadPlotly();
  if (!div.isConnected || !div.clientWidth) return;
  const { figure, name, preview } = div.source;
  await drawChart(div, { ...figure, marks: div.overlay ?? figure.marks }, name);
  if (!preview || div.follower) return;
  div.follower = followSlider(div);
  listen(div);
}

function reveal(div) {
  const { top, bottom } = div.getBoundingClientRect();
  if (top < 120 || bottom > window.innerHeight) div.scrollIntoView({ block: "nearest", behavior: "smooth" });
}

export default function ({ parentElement, data, setTriggerValue }) {
  let div = parentElement.querySelector("[data-chart]");
  if (!div) {
    div = parentElement.appendChild(document.createElement("div"));
    div.dataset.chart = data.name;
    div.observer = new ResizeObserver(() => render(div));
    div.observer.observe(div);
  }
  if (JSON.stringify(data.figure.marks) !== JSON.stringify(div.source?.figure.marks)) div.overlay = null;
  if (div.source && data.reveal && data.reveal !== div.source.reveal) reveal(div);
  div.source = data;
  div.send = (action) => setTriggerValue("action", action);
  render(div);
  return () => {
    div.observer.disconnect();
    div.follower?.disconnect();
    window.Plotly?.purge(div);
    div.remove();
  };
}
