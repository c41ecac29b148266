// Loads plotly.js once. Every page asks for it at once, so that it is ready when the server has the first chart.

window.slcoreLoadPlotly ??= () => {
  window.slcorePlotly ??= new Promise((loaded, failed) => {
    const onerror = () => failed((window.slcorePlotly = null)); // the next chart tries again
    document.head.append(Object.assign(document.createElement("script"), { src: "/plotly.js", onload: loaded, onerror }));
  });
  return window.slcorePlotly;
};
