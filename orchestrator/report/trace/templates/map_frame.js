// The part of the map that is in sight, and where a point falls on the screen.

const MAX_ZOOM = 2 ** 16;

class MapFrame {
  constructor(map) {
    this.map = map;
    const { demands, predictions, facilities, centers, edges } = map;
    const pointSets = [demands, predictions, facilities, ...centers, edges?.starts, edges?.ends].filter(Boolean);
    this.xRange = rangeOf(pointSets.map((points) => points.x));
    this.yRange = rangeOf(pointSets.map((points) => points.y));
    this.showAll();
  }

  showAll() {
    this.zoom = 1;
    this.x = this.xRange.middle;
    this.y = this.yRange.middle;
  }

  // Work out the pixels for each unit of x and of y, which makes the map to scale.
  fit(area) {
    this.area = area;
    const width = 0.92 * (area.right - area.left);
    const height = 0.92 * (area.bottom - area.top);
    const { kind, xUnit } = this.map;
    let scale = width / (this.xRange.length * xUnit);
    if (kind !== "line") scale = Math.min(scale, height / this.yRange.length);
    if (!Number.isFinite(scale)) scale = width / Math.max(Math.abs(this.xRange.middle), 1); // All points coincide.
    this.xScale = scale * this.zoom * xUnit;
    this.yScale = kind === "line" ? (0.8 * height) / this.yRange.length : scale * this.zoom;
    this.middleColumn = (area.left + area.right) / 2;
    this.middleRow = (area.top + area.bottom) / 2;
  }

  column(x) {
    return this.middleColumn + (x - this.x) * this.xScale;
  }

  row(y) {
    return this.middleRow - (y - this.y) * this.yScale;
  }

  xAt(column) {
    return this.x + (column - this.middleColumn) / this.xScale;
  }

  yAt(row) {
    return this.y - (row - this.middleRow) / this.yScale;
  }

  centerOn(x, y) {
    this.x = x;
    if (this.map.kind !== "line") this.y = y;
  }

  zoomBy(factor) {
    this.zoom = Math.min(this.zoom * factor, MAX_ZOOM);
    if (this.zoom <= 1) this.showAll();
  }

  // Return the pairs of pixels that join two points. On the globe, the short way may leave the map
  // at one side and come back at the other.
  segments(x1, y1, x2, y2) {
    const pixel = (x, y) => [this.column(x), this.row(y)];
    if (this.map.kind !== "globe" || Math.abs(x2 - x1) <= 180) return [[pixel(x1, y1), pixel(x2, y2)]];
    const turn = 360 * Math.sign(x2 - x1);
    return [[pixel(x1, y1), pixel(x2 - turn, y2)], [pixel(x1 + turn, y1), pixel(x2, y2)]];
  }

  xTicks() {
    const { left, right } = this.area;
    return roundTicks(this.xAt(left), this.xAt(right), (right - left) / 110).map((x) => ({
      pixel: this.column(x),
      label: formatNumber(this.map.kind === "globe" ? wrapLongitude(x) : x, 10),
    }));
  }

  yTicks() {
    if (this.map.kind === "line") return [];
    const { top, bottom } = this.area;
    return roundTicks(this.yAt(bottom), this.yAt(top), (bottom - top) / 80)
      .filter((y) => this.map.kind !== "globe" || Math.abs(y) <= 90)
      .map((y) => ({ pixel: this.row(y), label: formatNumber(y, 10) }));
  }
}

function rangeOf(columns) {
  let low = Infinity;
  let high = -Infinity;
  for (const column of columns) {
    for (const value of column) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return { middle: (low + high) / 2, length: high - low };
}
