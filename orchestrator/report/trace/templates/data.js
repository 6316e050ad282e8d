// Read the data that replay_page.py put into the page, and write numbers as text.
//
// A step is a request that the page holds. A position is a number of steps taken in a batch, so at
// position 0 nothing has arrived, and at position p the current step has the index p - 1.

const byId = (id) => document.getElementById(id);

function unpack(key, value) {
  if (value?.float64 === undefined) return value;
  const text = atob(value.float64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float64Array(bytes.buffer);
}

const replay = JSON.parse(byId("replay").textContent, unpack);

function sliceColumns(columns, [start, end]) {
  const entries = Object.entries(columns).map(([name, column]) => [name, column.subarray(start, end)]);
  return Object.fromEntries(entries);
}

// Cut one batch out of the page's columns.
function readBatch(index) {
  const { number, lowerBound, existing, stepRange, facilityRange } = replay.batches[index];
  const { totals, ...steps } = replay.steps;
  const batch = {
    number,
    lowerBound,
    stepCount: stepRange[1] - stepRange[0],
    steps: sliceColumns(steps, stepRange),
    facilities: sliceColumns(replay.facilities, facilityRange),
  };
  batch.requestCount = batch.steps.time.at(-1) + 1;
  batch.totals = totals.map((columns, trace) => {
    const { opened, opening, assignment } = sliceColumns(columns, stepRange);
    const total = opening.map((cost, step) => cost + assignment[step]);
    return { existing: existing[trace], opened, opening, assignment, total };
  });
  if (replay.map) {
    const { demands, predictions, facilities, centers } = replay.map;
    batch.points = {
      demands: sliceColumns(demands, stepRange),
      predictions: predictions && sliceColumns(predictions, stepRange),
      facilities: sliceColumns(facilities, facilityRange),
      centers: centers[index],
    };
  }
  return batch;
}

function requestsServed(batch, position) {
  return position === 0 ? 0 : batch.steps.time[position - 1] + 1;
}

// Return the index, in the batch's facilities, of the one that served a step.
function serverOf(batch, step) {
  return batch.facilities.number.indexOf(batch.steps.facility[step]);
}

function formatCount(count) {
  return count.toLocaleString("en-US");
}

function formatNumber(value, digits = 6) {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-4 || size >= 1e12) return Number(value.toPrecision(digits)).toExponential();
  if (size >= 10 ** digits) return formatCount(Math.round(value));
  return value.toLocaleString("en-US", { maximumSignificantDigits: digits });
}

// A map's longitudes may run past the date line.
function wrapLongitude(x) {
  return x - 360 * Math.round(x / 360);
}
