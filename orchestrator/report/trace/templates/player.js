// Keep the batch and the position, and connect the controls to the parts of the page.

const SPEEDS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10000]; // In steps each second.
const SECONDS_FOR_A_BATCH = 30; // The first speed plays a batch in at most this long.

const slider = byId("slider");
const plots = [
  new CostCurves("total", "Total"),
  new CostCurves("opening", "Opening"),
  new CostCurves("assignment", "Assignment"),
];
if (replay.map) plots.push(new ReplayMap());
const numbers = new Numbers();

let batch;
let position = 0;
let nextFrame = null; // The id of the awaited animation frame, or null while paused.

function goTo(wanted) {
  position = Math.max(0, Math.min(wanted, batch.stepCount));
  const progress = `${formatCount(requestsServed(batch, position))} of ${formatCount(batch.requestCount)} served`;
  slider.value = position;
  slider.setAttribute("aria-valuetext", progress);
  byId("position").textContent = progress;
  for (const part of [...plots, numbers]) part.show(batch, position);
}

function pauseAt(wanted) {
  pause();
  goTo(wanted);
}

function chooseBatch(index) {
  const wasAtEnd = position === batch?.stepCount;
  batch = readBatch(index);
  slider.max = batch.stepCount;
  pauseAt(wasAtEnd ? batch.stepCount : 0);
}

// Go to the nearest step that opens a facility, or else to that end of the batch.
function goToOpening(direction) {
  let wanted = position + direction;
  while (batch.steps.opened[wanted - 1] === 0) wanted += direction;
  pauseAt(wanted);
}

function play() {
  if (position === batch.stepCount) goTo(0);
  byId("play").textContent = "Pause";
  byId("description").setAttribute("aria-live", "off");
  let stepsDue = 1;
  let lastTime = null;

  function advance(time) {
    // A hidden tab gets no frames, and must not leap ahead when it is shown again.
    const seconds = Math.min((time - (lastTime ?? time)) / 1000, 0.5);
    lastTime = time;
    stepsDue += seconds * Number(byId("speed").value);
    if (stepsDue >= 1) goTo(position + Math.floor(stepsDue));
    stepsDue %= 1;
    if (position === batch.stepCount) pause();
    else nextFrame = requestAnimationFrame(advance);
  }
  nextFrame = requestAnimationFrame(advance);
}

function pause() {
  cancelAnimationFrame(nextFrame);
  nextFrame = null;
  byId("play").textContent = "Play";
  byId("description").setAttribute("aria-live", "polite");
}

function playOrPause() {
  if (nextFrame === null) play();
  else pause();
}

const KEY_ACTIONS = new Map([
  [" ", playOrPause],
  ["arrowleft", () => pauseAt(position - 1)],
  ["arrowright", () => pauseAt(position + 1)],
  ["n", () => goToOpening(1)],
  ["p", () => goToOpening(-1)],
]);

function onKey(event) {
  const action = KEY_ACTIONS.get(event.key.toLowerCase());
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  const isForFocusedControl =
    event.target.matches("select") || (event.key === " " && event.target.matches("button, [type=checkbox]"));
  if (isForFocusedControl) return;
  event.preventDefault();
  action();
}

replay.batches.forEach(({ number }, index) => byId("batch").add(new Option(number, index)));
chooseBatch(0);
for (const speed of SPEEDS) byId("speed").add(new Option(`${formatCount(speed)} a second`, speed));
byId("speed").value = SPEEDS.find((speed) => speed * SECONDS_FOR_A_BATCH >= batch.stepCount) ?? SPEEDS.at(-1);

slider.addEventListener("input", () => pauseAt(slider.valueAsNumber));
byId("play").addEventListener("click", playOrPause);
byId("back").addEventListener("click", () => pauseAt(position - 1));
byId("forward").addEventListener("click", () => pauseAt(position + 1));
byId("next-opening").addEventListener("click", () => goToOpening(1));
byId("batch").addEventListener("change", (event) => chooseBatch(event.target.selectedIndex));
document.addEventListener("keydown", onKey);
for (const plot of plots) new ResizeObserver(() => plot.redraw()).observe(plot.element);
