// Draw the map on two canvases, so that a step does not draw the axes and edges again.

const EDGES_PER_STROKE = 200; // A browser is slow to stroke one very long path.

class ReplayMap {
  constructor() {
    this.element = byId("map");
    this.frame = new MapFrame(replay.map);
    this.checkboxes = makeLegend(() => this.drawPoints());
    this.drawBackground();
    this.listen();
  }

  show(batch, position) {
    this.batch = batch;
    this.position = position;
    this.drawPoints();
  }

  redraw() {
    this.drawBackground();
    this.drawPoints();
  }

  listen() {
    const { element, frame } = this;
    const redrawAfter = (target, type, move) => target.addEventListener(type, (event) => {
      move(event);
      this.redraw();
    });
    redrawAfter(byId("zoom-in"), "click", () => {
      const { x, y } = this.batch.points.demands;
      const step = Math.max(this.position - 1, 0);
      frame.centerOn(x[step], y[step]);
      frame.zoomBy(2);
    });
    redrawAfter(byId("zoom-out"), "click", () => frame.zoomBy(1 / 2));
    redrawAfter(byId("zoom-reset"), "click", () => frame.showAll());
    redrawAfter(element, "dblclick", (event) => {
      frame.centerOn(frame.xAt(event.offsetX), frame.yAt(event.offsetY));
      frame.zoomBy(2);
    });

    let grabbed;
    element.addEventListener("pointerdown", (event) => {
      element.setPointerCapture(event.pointerId);
      grabbed = { x: frame.xAt(event.offsetX), y: frame.yAt(event.offsetY) };
    });
    element.addEventListener("pointermove", (event) => {
      if (!element.hasPointerCapture(event.pointerId)) return;
      frame.centerOn(frame.x + grabbed.x - frame.xAt(event.offsetX), frame.y + grabbed.y - frame.yAt(event.offsetY));
      this.redraw();
    });
  }

  drawBackground() {
    const { clientWidth: width, clientHeight: height } = this.element;
    const context = clearCanvas(byId("map-background"), width, height);
    const area = { left: 0, right: width - 8, top: 6, bottom: height - 38 };
    this.frame.fit(area);
    const labelWidths = this.frame.yTicks().map((tick) => context.measureText(tick.label).width);
    area.left = replay.map.kind === "line" ? 1 : 26 + Math.max(36, ...labelWidths);
    this.frame.fit(area);

    if (replay.map.edges) this.withinArea(context, () => this.drawEdges(context));
    drawAxes(context, area, this.frame.xTicks(), this.frame.yTicks(), replay.map.xTitle);
    context.rotate(-Math.PI / 2);
    context.fillText(replay.map.yTitle, -this.frame.middleRow, 8, area.bottom - area.top);
  }

  drawEdges(context) {
    const { starts, ends } = replay.map.edges;
    context.strokeStyle = EDGE_LINE.colour;
    context.lineWidth = EDGE_LINE.width;
    for (let first = 0; first < starts.x.length; first += EDGES_PER_STROKE) {
      context.beginPath();
      for (let i = first; i < Math.min(first + EDGES_PER_STROKE, starts.x.length); i++) {
        for (const [from, to] of this.frame.segments(starts.x[i], starts.y[i], ends.x[i], ends.y[i])) {
          context.moveTo(...from);
          context.lineTo(...to);
        }
      }
      context.stroke();
    }
  }

  drawPoints() {
    const context = clearCanvas(byId("map-points"), this.element.clientWidth, this.element.clientHeight);
    const { batch, position } = this;
    const { demands, predictions, facilities, centers } = batch.points;
    const served = requestsServed(batch, position);
    const openedAt = batch.facilities.time;
    const layers = [
      ["demand", demands, (i) => i < position],
      ["prediction", predictions, (i) => i < position && i >= position - RECENT_PREDICTIONS],
      ["existing", facilities, (i) => openedAt[i] < 0],
      ["facility", facilities, (i) => openedAt[i] >= 0 && openedAt[i] < served],
      ["center", centers, () => true],
    ];
    this.withinArea(context, () => {
      for (const [name, points, isShown] of layers) {
        if (this.checkboxes[name]?.checked) this.stamp(context, MARKERS[name], points, isShown);
      }
      if (position > 0) this.drawStep(context, position - 1);
    });
  }

  drawStep(context, step) {
    const { batch } = this;
    const { demands, predictions, facilities } = batch.points;
    const joinDemandTo = (points, i, line) => {
      const halo = { colour: "white", width: line.width + 2, dash: [] };
      for (const ends of this.frame.segments(demands.x[step], demands.y[step], points.x[i], points.y[i])) {
        strokeLine(context, halo, ends);
        strokeLine(context, line, ends);
      }
    };
    if (predictions) joinDemandTo(predictions, step, PREDICTION_LINE);
    joinDemandTo(facilities, serverOf(batch, step), SERVICE_LINE);
    this.stamp(context, MARKERS.justOpened, facilities, (i) => batch.facilities.time[i] === batch.steps.time[step]);
    if (predictions) this.stamp(context, MARKERS.currentPrediction, predictions, (i) => i === step);
    this.stamp(context, MARKERS.currentDemand, demands, (i) => i === step);
  }

  // Draw a marker at each point that is shown and in sight, but only once on any pixel.
  stamp(context, marker, points, isShown) {
    const { left, right, top, bottom } = this.frame.area;
    const isTaken = new Uint8Array(Math.max((right + 1) * (bottom + 1), 0));
    for (let i = 0; i < points.x.length; i++) {
      if (!isShown(i)) continue;
      const column = Math.round(this.frame.column(points.x[i]));
      const row = Math.round(this.frame.row(points.y[i]));
      const isInSight = column >= left && column <= right && row >= top && row <= bottom;
      const pixel = row * (right + 1) + column;
      if (!isInSight || isTaken[pixel]) continue;
      isTaken[pixel] = 1;
      marker(context, column, row);
    }
  }

  withinArea(context, draw) {
    const { left, right, top, bottom } = this.frame.area;
    context.save();
    context.beginPath();
    context.rect(left, top, right - left, bottom - top);
    context.clip();
    draw();
    context.restore();
  }
}
