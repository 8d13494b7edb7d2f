// Gets the attention of a driver who is watching the road. A browser allows that only after the page has been touched.

/** For a phone that cannot vibrate, as an iPhone. It must be started by a tap. @type {AudioContext | undefined} */
let speaker;

if (!navigator.vibrate) {
  addEventListener("click", () => {
    speaker ??= new AudioContext();
    speaker.resume();
  });
}

export function buzz() {
  if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.([200, 100, 200]);
  if (speaker?.state !== "running") return;
  const tone = new OscillatorNode(speaker, { frequency: 880 });
  tone.connect(new GainNode(speaker, { gain: 0.3 })).connect(speaker.destination);
  tone.start();
  tone.stop(speaker.currentTime + 0.3);
}
