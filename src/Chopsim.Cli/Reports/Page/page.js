"use strict";
// The read-out of each plot, by pointer or arrow keys. A point is [x and y in the drawing, x and y as values, label].
for (const figure of document.querySelectorAll("figure.plot")) {
  const plot = JSON.parse(figure.querySelector("script").textContent);
  const series = plot.series.filter(one => one.points.length > 0);
  if (series.length === 0) continue;
  const svg = figure.querySelector("svg");
  const cursor = svg.appendChild(document.createElementNS(svg.namespaceURI, "g"));
  cursor.classList.add("cursor");
  const box = figure.appendChild(Object.assign(document.createElement("div"), { className: "readout", hidden: true }));
  box.setAttribute("role", "status");

  const format = (value, axis) => {
    const thousands = axis.prefixes && value !== 0
      ? Math.max(-6, Math.min(5, Math.floor(Math.log10(Math.abs(value.toPrecision(4))) / 3))) : 0;
    return `${+(value / 1000 ** thousands).toPrecision(4)} ${"afpnµm kMGTP"[thousands + 6].trim()}${axis.unit}`.trim();
  };

  const addLine = (text, colour) => {
    const line = box.appendChild(document.createElement(colour ? "div" : "b"));
    if (colour) line.appendChild(document.createElement("i")).style.background = colour;
    line.append(text);
  };

  const hide = () => {
    box.hidden = true;
    cursor.replaceChildren();
  };

  const show = (x, y) => {
    const distance = point => Math.hypot(plot.mode === "rows" ? 0 : point[0] - x, plot.mode === "columns" ? 0 : point[1] - y);
    const nearest = series
      .map(one => ({ one, point: one.points.reduce((best, point) => distance(point) < distance(best) ? point : best) }));
    const closest = nearest.reduce((best, hit) => distance(hit.point) < distance(best.point) ? hit : best);
    const hits = plot.mode === "points" ? [closest] : nearest.filter(hit => distance(hit.point) <= distance(closest.point) + 6);
    cursor.replaceChildren();
    box.replaceChildren();
    addLine(plot.mode === "columns" ? format(closest.point[2], plot.x) : closest.point[4] ?? closest.one.name);
    for (const { one, point } of hits) {
      const [across, up] = [format(point[2], plot.x), format(point[3], plot.y)];
      const say = { points: `${plot.y.label} ${up} at ${across}`, rows: `${one.name}: ${across}`, columns: `${one.name}: ${up}` };
      addLine(say[plot.mode], one.colour);
      const dot = cursor.appendChild(document.createElementNS(svg.namespaceURI, "circle"));
      Object.entries({ cx: point[0], cy: point[1], r: 4.5 }).forEach(([name, value]) => dot.setAttribute(name, value));
      Object.assign(dot.style, { fill: one.colour, stroke: "var(--back)", strokeWidth: 1.5 });
    }
    box.hidden = false;
    const frame = figure.getBoundingClientRect();
    const at = new DOMPoint(closest.point[0], closest.point[1]).matrixTransform(svg.getScreenCTM());
    const left = at.x - frame.left;
    box.style.left = `${Math.max(0, left > frame.width / 2 ? left - box.offsetWidth - 12 : left + 12)}px`;
    box.style.top = `${Math.max(0, Math.min(at.y - frame.top + 12, frame.height - box.offsetHeight))}px`;
  };

  const follow = event => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    show(at.x, at.y);
  };

  let index = -1;
  svg.addEventListener("pointermove", follow);
  svg.addEventListener("pointerdown", follow);
  svg.addEventListener("pointerleave", event => event.pointerType === "touch" || hide());
  figure.addEventListener("blur", hide);
  figure.addEventListener("keydown", event => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    index = Math.max(0, Math.min(series[0].points.length - 1, index + step));
    show(...series[0].points[index]);
  });
}
