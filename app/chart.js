// The dashboard's wrapper around draw.js: loads Plotly, follows size and theme, and reports actions.

function loadPlotly() {
  window.slcorePlotly ??= new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement("script"), { src: "/plotly.js", onload, onerror })));
  return window.slcorePlotly;
}

// A click on the threshold map sets c. Elsewhere, a click near a mark selects its event.
function actionAt(div, click) {
  const box = div.getBoundingClientRect();
  const [x, y] = [click.clientX - box.left, click.clientY - box.top];
  const { margin, height, yaxis3 } = div.layout;
  const up = (height - margin.b - y) / (height - margin.b - margin.t);
  if (x < margin.l || up < 0 || up > 1) return null;
  if (up <= yaxis3.domain[1]) {
    const [low, high] = yaxis3.range;
    return { c: Number((10 ** (low + ((high - low) * up) / yaxis3.domain[1])).toPrecision(4)) };
  }
  const distance = (mark) => Math.abs((toPixel(div.layout, box.width, mark.day) ?? Infinity) - x);
  const [nearest] = [...div.source.figure.layout.meta.marks].sort((a, b) => distance(a) - distance(b));
  return nearest && distance(nearest) < 10 ? { event: nearest.day } : null;
}

function listen(div) {
  let pending;
  div.addEventListener("click", (click) => {
    const action = click.target.closest(".draglayer") && actionAt(div, click);
    clearTimeout(pending);
    // Wait a moment, as this may be half of a double click, which resets the zoom.
    if (action && !(Date.now() - div.doubleClicked < 400)) pending = setTimeout(() => div.send(action), 250);
  });
  div.on("plotly_doubleclick", () => { clearTimeout(pending); div.doubleClicked = Date.now(); });
  div.on("plotly_clickannotation", ({ annotation }) => div.send({ event: annotation.name }));
  div.on("plotly_relayout", (change) => {
    if (change["xaxis.autorange"]) {
      div.send({ zoom: [null, null] });
      div.drawn = null;
    } else if (Object.keys(change).some((key) => key.startsWith("xaxis.range"))) {
      div.send({ zoom: div.layout.xaxis.range.map((end) => String(end).slice(0, 10)) });
    }
  });
}

async function render(div) {
  await loadPlotly();
  const { figure, name, interactive } = div.source;
  const wanted = JSON.stringify([div.clientWidth, getComputedStyle(div).color, figure]);
  if (wanted === div.drawn || !div.clientWidth) return;
  div.drawn = wanted;
  await drawChart(div, figure, name);
  if (interactive && !div.listening) {
    div.listening = true;
    listen(div);
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  let div = parentElement.querySelector("[data-chart]");
  if (!div) {
    div = parentElement.appendChild(document.createElement("div"));
    div.dataset.chart = data.name;
    div.observer = new ResizeObserver(() => render(div));
    div.observer.observe(div);
  }
  div.source = data;
  div.send = (action) => setTriggerValue("action", action);
  render(div);
  return () => {
    div.observer.disconnect();
    window.Plotly?.purge(div);
    div.remove();
  };
}
