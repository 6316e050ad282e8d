// Describe the current request in words, and fill in the table of the costs so far.

class Numbers {
  constructor() {
    this.rows = [...replay.lines, replay.offlineLine, replay.boundLine].map((line) => {
      const row = byId("totals").tBodies[0].insertRow();
      const heading = document.createElement("th");
      heading.scope = "row";
      heading.append(lineIcon(line), line.label);
      row.append(heading);
      return Array.from({ length: 4 }, () => row.insertCell());
    });
  }

  show(batch, position) {
    const description = byId("description");
    description.textContent = position === 0 ? describeStart(batch) : describeStep(batch, position - 1);
    // The description never shrinks, so that the curves below it stand still during play.
    description.style.minHeight = `${description.clientHeight}px`;

    const soFar = (column) => (position === 0 ? 0 : column[position - 1]);
    const values = batch.totals.map((totals) => [
      totals.existing + soFar(totals.opened),
      soFar(totals.opening),
      soFar(totals.assignment),
      soFar(totals.total),
    ]);
    values.push([NaN, NaN, NaN, soFar(batch.steps.offlineSoFar)], [NaN, NaN, NaN, batch.lowerBound]);
    this.rows.forEach((cells, row) => {
      cells.forEach((cell, column) => {
        const value = values[row][column];
        cell.textContent = Number.isNaN(value) ? "" : formatNumber(value);
      });
    });
  }
}

function countFacilities(count) {
  return count === 1 ? "1 facility" : `${formatCount(count)} facilities`;
}

function describeStart(batch) {
  const { existing } = batch.totals[0];
  if (existing === 0) return "No request has arrived yet, and no facility is open.";
  return `No request has arrived yet. The run starts with ${countFacilities(existing)} already open.`;
}

function describeStep(batch, step) {
  const { time, facility, distance, opened, opening, assignment, offline } = batch.steps;
  const sentences = [`At time ${formatCount(time[step])}, ${describeArrival(batch, step)}.`];
  if (opened[step] === 0) {
    sentences.push("Nothing opens.");
  } else {
    sentences.push(`It opens ${countFacilities(opened[step])} for ${formatNumber(opening[step])}.`);
  }

  const openedAt = batch.facilities.time[serverOf(batch, step)];
  let age = `open since time ${formatCount(openedAt)}`;
  if (openedAt < 0) age = "an existing one";
  if (openedAt === time[step]) age = "just opened";
  sentences.push(
    `Facility ${formatCount(facility[step])}, ${age}, serves it at distance ${formatNumber(distance[step])}.`,
    `The request costs ${formatNumber(opening[step] + assignment[step])} in all,`,
    `and ${formatNumber(offline[step])} in the offline solution.`,
  );
  return sentences.join(" ");
}

function describeArrival(batch, step) {
  if (!replay.map || replay.map.kind === "components") return "a demand arrives";
  const { demands, predictions } = batch.points;
  const arrival = `a demand arrives at ${describePlace(demands, step)}`;
  return predictions ? `${arrival}, with a prediction at ${describePlace(predictions, step)}` : arrival;
}

function describePlace(points, i) {
  const { kind, names } = replay.map;
  const values = kind === "globe" ? [points.y[i], wrapLongitude(points.x[i])] : [points.x[i], points.y[i]];
  return `(${names.map((name, axis) => `${name}\u00a0=\u00a0${formatNumber(values[axis], 7)}`).join(", ")})`;
}
