"use strict";
// Waveforms that zoom. Each trace is a pyramid of minima and maxima, so drawing costs the same at any length.
(() => {
  const missing = -32768, margin = { left: 74, right: 10 }, axisHeight = 24;
  const add = (parent, tag, style = {}, text = "") => {
    const child = parent.appendChild(document.createElement(tag));
    Object.assign(child.style, style);
    child.textContent = text;
    return child;
  };

  const decode = text => {
    const characters = atob(text), bytes = new Uint8Array(characters.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
    return new Int16Array(bytes.buffer);
  };

  const halve = (codes, pick) => new Int16Array((codes.length + 1) >> 1).map((_, i) => {
    const a = codes[2 * i], b = codes[2 * i + 1] ?? missing;
    return a === missing ? b : b === missing ? a : pick(a, b);
  });

  // Each trace is drawn about its median, which lays the baselines over each other.
  const trace = (data, name, colour) => {
    const low = decode(data.low), levels = [{ low, high: data.high ? decode(data.high) : low }];
    const stride = Math.ceil(low.length / 20000);
    const some = low.filter((code, i) => i % stride === 0 && code !== missing).sort();
    for (let top = levels[0]; top.low.length > 1; top = levels.at(-1))
      levels.push({ low: halve(top.low, Math.min), high: halve(top.high, Math.max) });
    const median = some[some.length >> 1] ?? 0;
    return { name, colour, levels, volts: code => (code - median) * data.step };
  };

  const ticks = (from, to, count) => {
    const rough = (to - from) / count, decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * [1, 2, 5, 10].find(factor => factor * decade >= rough), values = [];
    for (let k = Math.ceil(from / step); k * step <= to; k++) values.push(k * step);
    return values;
  };

  const volts = value => {
    const thousands = value === 0 ? 0 : Math.max(-4, Math.min(1, Math.floor(Math.log10(Math.abs(value) * 1.0001) / 3)));
    return `${+(value / 1000 ** thousands).toPrecision(4)} ${"pnµm k"[thousands + 4].trim()}V`;
  };
  const seconds = value => `${+value.toPrecision(9)} s`;

  for (const host of document.querySelectorAll(".time-plots")) {
    const data = JSON.parse(host.querySelector("script").textContent);
    const output = trace(data.output, "Output", "--s1");
    const panels = [
      { height: 270, traces: [trace(data.input, "Input", "--s0"), output] },
      { height: 150, traces: [trace(data.error, "Error", "--s2")] },
    ];
    const overview = { height: 56, traces: [output] };
    let from = 0, to = data.duration, pointer = null;

    const bar = add(host, "div", { display: "flex", flexWrap: "wrap", gap: "4px 14px", alignItems: "center", fontSize: "13px" });
    const key = (name, colour, opacity = 1) => {
      const item = add(bar, "span");
      add(item, "i", { display: "inline-block", width: "10px", height: "10px", marginRight: "6px", background: `var(${colour})`,
          opacity });
      return add(item, "span", {}, name);
    };
    for (const one of panels.flatMap(panel => panel.traces)) one.key = key(one.name, one.colour);
    const shades = [["Nonlinear", data.nonlinear, "--warning"], ["Saturated", data.saturated, "--failure"]];
    shades.filter(([, spans]) => spans.length).forEach(([name, , colour]) => key(name, colour, 0.3));
    const status = add(bar, "span", { marginLeft: "auto", color: "var(--muted)" });
    const button = (text, action) => add(bar, "button", { font: "inherit" }, text).addEventListener("click", action);
    for (const panel of [...panels, overview])
      panel.canvas = add(host, "canvas", { display: "block", width: "100%", height: `${panel.height}px`, touchAction: "pan-y" });
    add(host, "figcaption", {}, "Drag to zoom in, shift-drag or use the arrow keys to move, and double-click to see all. "
      + "The strip is the whole output: click it to go there. Each trace is drawn about its median.");
    host.tabIndex = 0;

    const draw = (panel, start, end) => {
      const { canvas } = panel, width = canvas.clientWidth, style = getComputedStyle(host), pen = canvas.getContext("2d");
      const colour = name => style.getPropertyValue(name);
      [canvas.width, canvas.height] = [width * devicePixelRatio, panel.height * devicePixelRatio];
      pen.scale(devicePixelRatio, devicePixelRatio);
      const across = Math.max(1, width - margin.left - margin.right), top = 8,
          bottom = panel.height - (panel === overview ? 4 : axisHeight);
      const x = time => margin.left + (time - start) / (end - start) * across;
      const depth = Math.max(0, Math.floor(Math.log2((end - start) / data.interval / across)));
      const level = Math.min(depth, output.levels.length - 1), bucket = data.interval * 2 ** level;
      const first = Math.max(0, Math.floor(start / bucket)),
          last = Math.min(output.levels[level].low.length - 1, Math.ceil(end / bucket));
      let least = Infinity, most = -Infinity;
      for (const one of panel.traces) {
        const { low, high } = one.levels[level];
        for (let i = first; i <= last; i++)
          if (low[i] !== missing) [least, most] = [Math.min(least, one.volts(low[i])), Math.max(most, one.volts(high[i]))];
      }
      const pad = most > least ? 0.05 * (most - least) : 1e-6;
      [least, most] = most >= least ? [least - pad, most + pad] : [-pad, pad];
      const y = value => bottom - (value - least) / (most - least) * (bottom - top);

      pen.font = "12px system-ui, sans-serif";
      if (panel !== overview) {
        const rule = (box, text, ...at) => {
          pen.fillStyle = colour("--faint");
          pen.fillRect(...box);
          pen.fillStyle = colour("--muted");
          pen.fillText(text, ...at);
        };
        pen.textAlign = "right";
        for (const value of ticks(least, most, panel.height / 40))
          rule([margin.left, y(value), across, 1], volts(value), margin.left - 8, y(value) + 4);
        pen.textAlign = "center";
        for (const time of ticks(start, end, across / 90))
          rule([x(time), top, 1, bottom - top], seconds(time), Math.min(x(time), width - 22), bottom + 16);
      }
      pen.beginPath();
      pen.rect(margin.left, top, across, bottom - top);
      pen.strokeStyle = colour("--rule");
      pen.stroke();
      pen.clip();
      const shade = (spans, name) => {
        pen.beginPath();
        for (let i = 0; i < spans.length; i += 2)
          if (spans[i + 1] >= start && spans[i] <= end)
            pen.rect(x(spans[i]), top, Math.max(1, x(spans[i + 1]) - x(spans[i])), bottom - top);
        [pen.fillStyle, pen.globalAlpha] = [colour(name), 0.16];
        pen.fill();
      };
      shades.forEach(([, spans, name]) => shade(spans, name));
      [pen.globalAlpha, pen.lineJoin, pen.lineWidth] = [0.85, "bevel", depth > 0 ? 1 : 1.4];
      for (const one of panel.traces) {
        const { low, high } = one.levels[level];
        pen.beginPath();
        for (let i = first; i <= last; i++) {
          if (low[i] === missing) continue;
          pen[i > first && low[i - 1] !== missing ? "lineTo" : "moveTo"](x(i * bucket), y(one.volts(low[i])));
          pen.lineTo(x(i * bucket), y(one.volts(high[i])));
        }
        pen.strokeStyle = colour(one.colour);
        pen.stroke();
      }
      if (panel === overview) shade([from, to], "--accent");
      else if (pointer?.selects) shade([Math.min(pointer.start, pointer.now), Math.max(pointer.start, pointer.now)], "--accent");
      panel.timeAt = event =>
          start + (event.clientX - canvas.getBoundingClientRect().left - margin.left) / across * (end - start);
    };

    const show = (start, end) => {
      const length = Math.min(data.duration, Math.max(end - start, 8 * data.interval));
      from = Math.max(0, Math.min((start + end - length) / 2, data.duration - length));
      to = from + length;
      Object.assign(host.dataset, { from, to });
      panels.forEach(panel => draw(panel, from, to));
      draw(overview, 0, data.duration);
    };
    const zoom = (factor, about = (from + to) / 2) => show(about - (about - from) * factor, about + (to - about) * factor);
    const move = by => show(from + by, to + by);
    const read = time => {
      const i = Math.round(time / data.interval), inside = i >= 0 && i < output.levels[0].low.length;
      status.textContent = inside ? seconds(+(i * data.interval).toFixed(6)) : "";
      for (const one of panels.flatMap(panel => panel.traces)) {
        const code = one.levels[0].high[i] ?? missing;
        one.key.textContent = code === missing ? one.name : `${one.name} ${volts(one.volts(code))}`;
      }
    };

    button("Zoom in", () => zoom(0.25));
    button("Zoom out", () => zoom(4));
    button("All", () => show(0, data.duration));
    for (const panel of [...panels, overview]) {
      const on = (type, handler) =>
          panel.canvas.addEventListener(type, event => handler(event, panel.timeAt(event)), { passive: false });
      const follow = (_, time) => {
        if (panel === overview) return pointer && move(time - (from + to) / 2);
        read(time);
        if (pointer) pointer.now = time;
        if (pointer) move(pointer.selects ? 0 : pointer.start - time);
      };
      on("pointerdown", (event, time) => {
        pointer = { start: time, now: time, selects: panel !== overview && !event.shiftKey };
        if (event.isTrusted) panel.canvas.setPointerCapture(event.pointerId);
        follow(event, time);
      });
      on("pointermove", follow);
      on("pointerleave", () => read(-1));
      on("pointercancel", () => pointer = null);
      on("pointerup", (_, time) => {
        const start = pointer?.selects ? pointer.start : time;
        pointer = null;
        if (Math.abs(time - start) > (to - from) / 200) show(Math.min(start, time), Math.max(start, time));
        else move(0);
      });
      on("dblclick", () => show(0, data.duration));
      // A plain wheel scrolls the page; a pinch arrives with the control key.
      on("wheel", (event, time) => {
        if (!event.ctrlKey || panel === overview) return;
        event.preventDefault();
        zoom(2 ** Math.max(-1, Math.min(1, event.deltaY / 60)), time);
      });
    }
    host.addEventListener("keydown", event => {
      const quarter = (to - from) / 4;
      const action = {
        ArrowLeft: () => move(-quarter), ArrowRight: () => move(quarter), "+": () => zoom(0.5), "-": () => zoom(2),
      }[event.key];
      if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    });
    addEventListener("resize", () => move(0));
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => move(0));
    show(0, Math.min(data.duration, 20));
  }
})();
