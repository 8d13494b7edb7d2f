// Runs in the dashboard. It steers the map as a keyboard would, and times the frames.
{
  const surface = document.querySelector(".surface");
  const press = (key) => surface.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey: true }));
  const request = requestAnimationFrame;
  let millis = [];
  let panning;
  let baseline = () => {};

  // A message that is posted during a frame arrives once the browser has painted it.
  window.requestAnimationFrame = (draw) => request((time) => {
    const [start, { port1, port2 }] = [performance.now(), new MessageChannel()];
    draw(time);
    baseline();
    port1.onmessage = () => {
      millis.push(performance.now() - start);
      port1.close();
    };
    port2.postMessage(null);
  });

  window.stopwatch = {
    frames(milliseconds) {
      millis = [];
      return new Promise((resolve) => setTimeout(() => resolve(millis), milliseconds));
    },
    zoom(steps) {
      for (let i = 0; i < steps; i++) press("+");
    },
    pan(on) {
      clearInterval(panning);
      if (on) panning = setInterval(() => press(Math.floor(performance.now() / 1000) % 2 ? "ArrowUp" : "ArrowDown"), 16);
    },
    // From now on each frame also draws so many markers in the usual way.
    async drawShapes(count) {
      const [{ drawMarker }, { readPalette }] = await Promise.all([import("/static/map/markers.js"), import("/static/map/palette.js")]);
      const [palette, { clientWidth: width, clientHeight: height }] = [readPalette(), surface];
      const context = surface.lastElementChild.getContext("2d");
      baseline = () => {
        for (let i = 0; i < count; i++) drawMarker(context, palette, { look: "idle", heading: i }, i * 37 % width, i * 91 % height, 3);
      };
    },
  };
}
