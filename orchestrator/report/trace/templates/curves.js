// Draw one part of a batch's cost over time. A step moves only the cursor.

const NARROW_PLOT_WIDTH = 260;

class CostCurves {
  // `part` is "total", "opening" or "assignment".
  constructor(part, title) {
    this.part = part;
    this.title = title;
    this.element = byId(`${part}-curves`);
  }

  show(batch, position) {
    this.position = position;
    if (batch !== this.batch) {
      this.batch = batch;
      this.drawCurves();
    }
    this.moveCursor();
  }

  redraw() {
    this.drawCurves();
    this.moveCursor();
  }

  column(served) {
    return this.area.left + (served / this.batch.requestCount) * (this.area.right - this.area.left);
  }

  row(cost) {
    return this.area.bottom - (cost / this.highestCost) * (this.area.bottom - this.area.top);
  }

  drawCurves() {
    const { batch, part } = this;
    const { clientWidth: width, clientHeight: height } = this.element;
    const context = clearCanvas(this.element.querySelector("canvas"), width, height);

    // Opening and assignment share a scale, so that they can be compared.
    let columns = batch.totals.flatMap((totals) => [totals.opening, totals.assignment]);
    if (part === "total") {
      columns = [...batch.totals.map((totals) => totals.total), batch.steps.offlineSoFar, [batch.lowerBound]];
    }
    this.highestCost = 1.04 * Math.max(...columns.map((costs) => costs.findLast(Number.isFinite) ?? 0)) || 1;

    const costTicks = roundTicks(0, this.highestCost, height / 50);
    const labelWidth = Math.max(...costTicks.map((cost) => context.measureText(formatNumber(cost)).width));
    this.area = { left: labelWidth + 10, right: width - 8, top: 20, bottom: height - 38 };
    const plotWidth = this.area.right - this.area.left;
    let timeTicks = [0, batch.requestCount];
    if (plotWidth > NARROW_PLOT_WIDTH) timeTicks = roundTicks(0, batch.requestCount, plotWidth / 100, 1);
    drawAxes(
      context,
      this.area,
      timeTicks.map((served) => ({ pixel: this.column(served), label: formatCount(served) })),
      costTicks.map((cost) => ({ pixel: this.row(cost), label: formatNumber(cost) })),
      "Requests served",
    );
    context.font = `bold ${FONT}`;
    context.fillText(this.title, this.column(batch.requestCount / 2), 10);

    if (part === "total") {
      const boundRow = this.row(batch.lowerBound);
      strokeLine(context, replay.offlineLine, this.corners(batch.steps.offlineSoFar));
      strokeLine(context, replay.boundLine, [[this.area.left, boundRow], [this.area.right, boundRow]]);
    }
    batch.totals.forEach((totals, trace) => strokeLine(context, replay.lines[trace], this.corners(totals[part])));
  }

  // Return the corners of a staircase, without the stairs that are too low to see.
  corners(costs) {
    const corners = [[this.column(0), this.row(0)]];
    const last = costs.findLastIndex(Number.isFinite);
    for (let step = 0; step <= last; step++) {
      const previousRow = corners.at(-1)[1];
      const row = this.row(costs[step]);
      if (previousRow - row < 0.25 && step < last) continue;
      const column = this.column(requestsServed(this.batch, step + 1));
      corners.push([column, previousRow], [column, row]);
    }
    return corners;
  }

  // The cursor is the left edge of a veil over what is still to come.
  moveCursor() {
    const { right, top, bottom } = this.area;
    const left = this.column(requestsServed(this.batch, this.position));
    Object.assign(this.element.querySelector(".cursor").style, {
      left: `${left}px`,
      top: `${top}px`,
      width: `${right - left}px`,
      height: `${bottom - top}px`,
    });
  }
}
