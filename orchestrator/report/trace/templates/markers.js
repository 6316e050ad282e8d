// The marks on the map, which differ in shape as well as in colour, and their legend.

const ALGORITHM_COLOUR = replay.lines[0].colour;
const WARM_COLOURS = ["#e69f00", "#d55e00", "#cc3311", "#ddcc77", "#999933"];
const PREDICTION_COLOUR = WARM_COLOURS.includes(ALGORITHM_COLOUR) ? "#56b4e9" : "#e69f00";
const SERVICE_LINE = { colour: INK, width: 2, dash: [] };
const PREDICTION_LINE = { colour: INK, width: 1.5, dash: [4, 3] };
const EDGE_LINE = { colour: "#d9d9d9", width: 1, dash: [] };
const MARKER_SIZE = 28;
const RECENT_PREDICTIONS = 200; // More would hide the demands.
const FEW_DEMANDS = 2000;

// Draw a shape, given as an SVG path around the origin, once. A map then stamps it many times.
function makeMarker(path, { fill, stroke, width = 1, hasHalo = false, size = MARKER_SIZE }) {
  const image = document.createElement("canvas");
  const context = clearCanvas(image, size, size);
  const shape = new Path2D(path);
  context.translate(size / 2, size / 2);
  if (hasHalo) {
    context.strokeStyle = "white";
    context.lineWidth = width + 1.5;
    context.stroke(shape);
  }
  if (fill) {
    context.fillStyle = fill;
    context.fill(shape);
  }
  if (stroke) {
    context.strokeStyle = stroke;
    context.lineWidth = width;
    context.stroke(shape);
  }
  return (target, x, y) => target.drawImage(image, x - size / 2, y - size / 2, size, size);
}

function circlePath(radius) {
  const half = `a${radius},${radius} 0 1 0`;
  return `M${-radius},0 ${half} ${2 * radius},0 ${half} ${-2 * radius},0`;
}

// Demands are many, and a rectangle is much faster to draw than an image.
function makeDot(size) {
  return (target, x, y) => {
    target.fillStyle = "#a0a0a0";
    target.fillRect(x - 1, y - 1, size, size);
  };
}

const MARKERS = {
  demand: makeDot(replay.steps.time.length / replay.batches.length <= FEW_DEMANDS ? 3 : 2),
  prediction: makeMarker("M0,-3L3,0L0,3L-3,0Z", { stroke: PREDICTION_COLOUR, width: 1.3, size: 8 }),
  facility: makeMarker(circlePath(4), { fill: ALGORITHM_COLOUR, hasHalo: true, width: 0.5, size: 10 }),
  existing: makeMarker("M-5,-5h10v10h-10Z", { fill: "white", stroke: ALGORITHM_COLOUR, width: 2.5, size: 14 }),
  center: makeMarker("M-7,0H7M0,-7V7", { stroke: INK, width: 1.4, size: 14 }),
  currentDemand: makeMarker("M0,-8L7,5H-7Z", { fill: "#f0e442", stroke: INK, width: 1.5, hasHalo: true }),
  currentPrediction: makeMarker("M0,-7L7,0L0,7L-7,0Z", { fill: PREDICTION_COLOUR, stroke: INK, width: 1.5 }),
  justOpened: makeMarker(circlePath(11), { stroke: ALGORITHM_COLOUR, width: 2.5, hasHalo: true }),
};

// Fill in the legend. Return a checkbox for each kind of point that the reader can hide.
function makeLegend(onChange) {
  const checkboxes = {};
  const markerIcon = (name) => makeIcon(20, (context) => {
    if (name === "justOpened") context.scale(0.7, 0.7);
    MARKERS[name](context, 0, 0);
  });

  function addEntry(icon, text) {
    const entry = document.createElement("span");
    entry.append(icon, text);
    byId("legend").append(entry);
  }

  function addCheckbox(name, text) {
    const checkbox = document.createElement("input");
    checkbox.type = "checkbox";
    checkbox.checked = true;
    checkbox.addEventListener("change", onChange);
    checkboxes[name] = checkbox;
    const entry = document.createElement("label");
    entry.append(checkbox, markerIcon(name), text);
    byId("legend").append(entry);
  }

  const hasPredictions = replay.map.predictions !== null;
  addCheckbox("demand", "Demand");
  if (hasPredictions) addCheckbox("prediction", `Latest ${RECENT_PREDICTIONS} predictions`);
  addCheckbox("facility", "Opened facility");
  if (replay.facilities.time.includes(-1)) addCheckbox("existing", "Existing facility");
  addCheckbox("center", "Offline center");
  addEntry(markerIcon("currentDemand"), "This demand");
  addEntry(lineIcon(SERVICE_LINE), "To its facility");
  if (hasPredictions) addEntry(lineIcon(PREDICTION_LINE), "To its prediction");
  addEntry(markerIcon("justOpened"), "Just opened");
  return checkboxes;
}
