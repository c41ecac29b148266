// The dashboard's wrapper around draw.js: loads Plotly, follows size and theme, and reports actions.
// The main chart also gets `preview`, its token for preview.py.

const DOUBLE_CLICK_WAIT = 350; // milliseconds

// A click on the threshold map sets c. Elsewhere, a click on or near a mark selects its event.
function actionAt(div, click) {
  const event = eventAt(div, click);
  if (event) return { event: event.key };
  const c = thresholdAt(div, click);
  return c && { c: Number(c.toPrecision(4)) };
}

// Plotly tells a double click by the time between its own handlers, which a busy machine stretches.
// The browser's count of clicks, `detail`, goes by when the user pressed the button.
function listen(div) {
  let pending;
  let isSecond = false;
  const pressed = (press) => {
    clearTimeout(pending);
    isSecond = press.detail > 1;
    if (press.detail !== 2 || !press.target.closest(".draglayer, .marks")) return;
    div.drawn = null; // the server may never have heard of the zoom that Plotly shows
    render(div);
    div.send({ zoom: [null, null] });
  };
  div.addEventListener("mousedown", pressed, true);
  div.addEventListener("click", (click) => {
    const action = !isSecond && !click.target.closest(".modebar, .legend") && actionAt(div, click);
    if (!action) return;
    clearTimeout(pending);
    if (click.target.closest(".marks")) div.send(action);
    else pending = setTimeout(() => div.send(action), DOUBLE_CLICK_WAIT);
  });
  div.on("plotly_relayout", (change) => {
    if (change["xaxis.autorange"]) {
      div.drawn = null;
      div.send({ zoom: [null, null] });
    } else if (Object.keys(change).some((key) => key.startsWith("xaxis.range"))) {
      div.send({ zoom: div.layout.xaxis.range.map((end) => String(end).slice(0, 10)) });
    }
  });
}

// While the user moves the slider, ask the server for the marks at its value: one request at a time, latest value first.
function followSlider(div, signal) {
  let isHeld = false;
  let wanted = null;
  const follow = async ({ detail }) => {
    isHeld = detail.isHeld;
    wanted = detail.c ?? wanted;
    while (wanted && div.ariaBusy !== "true") {
      const [asked, before] = [wanted, div.version];
      wanted = null;
      div.ariaBusy = "true";
      const overlay = await fetch(`/marks/${div.source.preview}?c=${asked}`).then((reply) => reply.json()).catch(() => null);
      // The page's own marks are the right ones at its own threshold, and if they came after the user let go.
      div.overlay = asked === div.source.c || (div.version !== before && !isHeld) ? null : overlay;
      await render(div).finally(() => (div.ariaBusy = "false"));
    }
  };
  window.addEventListener("slcore-threshold", follow, { signal });
}

function isOnScreen(div) {
  const { top, bottom } = div.getBoundingClientRect();
  return bottom > 0 && top < window.innerHeight;
}

// A chart off the screen is drawn anew only when it comes back, or for printing. Until then its old picture is hidden.
async function render(div, { everywhere = false } = {}) {
  await window.slcoreLoadPlotly();
  if (!div.isConnected || !div.clientWidth) return;
  const isPutOff = Boolean(div.layout) && !everywhere && !div.source.preview && !isOnScreen(div);
  div.style.opacity = isPutOff ? 0 : 1;
  if (isPutOff) return;
  const { figure, name, preview } = div.source;
  const config = preview ? { doubleClick: false } : {};
  const drawing = drawChart(div, { ...figure, marks: div.overlay ?? figure.marks }, name, { fixedHeight: true, config });
  div.drawings = Promise.allSettled([div.drawings, drawing]).then(() => null);
  await drawing;
  if (!preview || div.listening || !div.isConnected) return;
  div.listening = new AbortController();
  followSlider(div, div.listening.signal);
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
    div.arrival = new IntersectionObserver((sightings) => sightings.at(-1).isIntersecting && render(div));
    div.arrival.observe(div);
    div.beforePrint = () => render(div, { everywhere: true });
    window.addEventListener("beforeprint", div.beforePrint);
  }
  const version = JSON.stringify([data.c, data.figure.marks]);
  if (version !== div.version) Object.assign(div, { version, overlay: null });
  const isNew = data.reveal && (div.source ? data.reveal !== div.source.reveal : data.arrived);
  div.source = data;
  div.send = (action) => setTriggerValue("action", action);
  render(div).then(() => isNew && reveal(div));
  return () => {
    div.observer.disconnect();
    div.arrival.disconnect();
    window.removeEventListener("beforeprint", div.beforePrint);
    div.listening?.abort();
    div.drawings?.then(() => Plotly.purge(div)); // a drawing under way would fail
    div.remove();
  };
}
