// What the map and the curves share: sharp canvases, axes and lines. Lengths are in CSS pixels.

const INK = "#222222";
const FONT = "12px Helvetica, Arial, sans-serif";

// Give a canvas this size at the screen's resolution, and return its cleared context.
function clearCanvas(canvas, width, height) {
  const pixelWidth = Math.round(width * devicePixelRatio);
  const pixelHeight = Math.round(height * devicePixelRatio);
  if (canvas.width !== pixelWidth || canvas.height !== pixelHeight) {
    canvas.width = pixelWidth;
    canvas.height = pixelHeight;
  }
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.font = FONT;
  return context;
}

// Return a small canvas for a legend. `draw` gets a context whose origin is its middle.
function makeIcon(width, draw) {
  const height = 20;
  const canvas = document.createElement("canvas");
  canvas.className = "icon";
  canvas.style.width = `${width}px`;
  canvas.style.height = `${height}px`;
  const context = clearCanvas(canvas, width, height);
  context.translate(width / 2, height / 2);
  draw(context);
  return canvas;
}

function lineIcon(line) {
  return makeIcon(30, (context) => strokeLine(context, line, [[-15, 0], [15, 0]]));
}

function strokeLine(context, line, corners) {
  context.save();
  context.strokeStyle = line.colour;
  context.lineWidth = line.width;
  context.lineJoin = "bevel";
  context.setLineDash(line.dash);
  context.beginPath();
  for (const [x, y] of corners) context.lineTo(x, y);
  context.stroke();
  context.restore();
}

// Return about `count` round numbers between `low` and `high`, at least `minGap` apart.
function roundTicks(low, high, count, minGap = 0) {
  const roughGap = Math.max((high - low) / Math.max(count, 3), minGap);
  const power = 10 ** Math.floor(Math.log10(roughGap));
  const gap = power * [1, 2, 5, 10].find((factor) => factor * power * 1.3 >= roughGap);
  const first = Math.ceil(low / gap);
  const length = Math.floor(high / gap) - first + 1;
  return Array.from({ length }, (_, i) => (first + i) * gap);
}

// Draw the border of a plot's area, with ticks that each have a `pixel` and a `label`.
function drawAxes(context, area, xTicks, yTicks, xTitle) {
  const border = { colour: "#999999", width: 1, dash: [] };
  const { left, right, top, bottom } = area;
  strokeLine(context, border, [[left, top], [right, top], [right, bottom], [left, bottom], [left, top]]);
  context.fillStyle = INK;
  context.textBaseline = "middle";
  context.textAlign = "right";
  for (const { pixel, label } of yTicks) {
    strokeLine(context, border, [[left - 4, pixel], [left, pixel]]);
    context.fillText(label, left - 6, pixel);
  }
  context.textAlign = "center";
  let previousEnd = -Infinity;
  for (const { pixel, label } of xTicks) {
    strokeLine(context, border, [[pixel, bottom], [pixel, bottom + 4]]);
    const halfWidth = context.measureText(label).width / 2;
    const middle = Math.min(pixel, right + 6 - halfWidth);
    if (middle - halfWidth < previousEnd + 8) continue;
    context.fillText(label, middle, bottom + 13);
    previousEnd = middle + halfWidth;
  }
  context.fillText(xTitle, (left + right) / 2, bottom + 29, right - left);
}
