// Runs in the dashboard, and returns the milliseconds of its frames in several views.
async (vehicles) => {
  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
  const surface = document.querySelector(".surface");
  const press = (key, times = 1) => {
    while (times-- > 0) surface.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey: true }));
  };

  // A message that is posted during a frame arrives once the browser has painted it.
  let millis = [];
  const request = requestAnimationFrame;
  window.requestAnimationFrame = (draw) => request((time) => {
    const [start, { port1, port2 }] = [performance.now(), new MessageChannel()];
    draw(time);
    port1.onmessage = () => {
      millis.push(performance.now() - start);
      port1.close();
    };
    port2.postMessage(null);
  });

  const views = [];
  const measure = async (name) => {
    await pause(700);
    millis = [];
    await pause(4000);
    views.push({ name, millis: [...millis] });
  };
  await measure("the whole map");
  press("+", 5);
  await measure("a district");
  const panning = setInterval(() => press(Math.floor(performance.now() / 1000) % 2 ? "ArrowUp" : "ArrowDown"), 16);
  await measure("a district, while panning");
  clearInterval(panning);
  press("+", 4);
  await measure("some blocks");

  const [{ drawMarker }, { readPalette }] = await Promise.all([import("/static/map/markers.js"), import("/static/map/palette.js")]);
  const [palette, { clientWidth: width, clientHeight: height }] = [readPalette(), surface];
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  const shapes = Array.from({ length: 20 }, () => {
    const start = performance.now();
    context.clearRect(0, 0, width, height);
    for (let i = 0; i < vehicles; i++) drawMarker(context, palette, { look: "idle", heading: i }, i * 37 % width, i * 91 % height, 3);
    context.getImageData(0, 0, 1, 1); // which makes it paint
    return performance.now() - start;
  });
  return [...views, { name: "baseline: each vehicle as a shape on a canvas", millis: shapes }];
}
