// The threshold's slider. Streamlit's own reports only on release, and the chart is to follow it as it is dragged.

export default function ({ parentElement, data, setTriggerValue }) {
  const input = parentElement.querySelector("input");
  const show = (c) => {
    input.ariaValueText = parentElement.querySelector("output").textContent = c.toLocaleString("en", { maximumSignificantDigits: 10 });
  };
  const tell = (detail) => window.dispatchEvent(new CustomEvent("slcore-threshold", { detail }));
  const { stops, c } = data;
  input.max = stops.length - 1;
  // The page may still be answering an earlier press of a key, whose value must not move the thumb back.
  input.sent ??= [];
  const isEarlier = input.sent.slice(0, -1).includes(c) && input.sent.at(-1) !== c;
  if (!input.isHeld && !isEarlier) {
    const distances = stops.map((stop) => Math.abs(stop - c));
    input.value = distances.indexOf(Math.min(...distances));
    input.sent = [];
    show(c);
  }
  input.oninput = () => {
    input.isHeld = true;
    show(stops[input.value]);
    tell({ c: stops[input.value], isHeld: true });
  };
  const release = () => {
    input.isHeld = false;
    tell({ isHeld: false });
  };
  input.onpointerup = release;
  input.onchange = () => {
    release();
    input.sent.push(stops[input.value]);
    setTriggerValue("c", stops[input.value]);
  };
}
