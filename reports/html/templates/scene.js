// Draws the scene that stands just before this script, and turns it by the pointer or the arrow keys.
(figure => {
  const scene = JSON.parse(figure.dataset.scene), svg = figure.querySelector("svg");
  const add = (tag, attributes, title) => {
    const element = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    set(element, attributes);
    if (title) element.appendChild(document.createElementNS(svg.namespaceURI, "title")).textContent = title;
    return element;
  };
  const set = (element, attributes) => {
    for (const name in attributes) element.setAttribute(name, attributes[name]);
  };
  const middle = [0, 1, 2].map(axis => {
    const values = scene.nodes.map(([, at]) => at[axis]).sort((a, b) => a - b);
    return (values[0] + values[values.length - 1]) / 2;
  });
  const places = scene.nodes.map(([, at]) => at.map((value, axis) => value - middle[axis]));
  const scale = 280 / places.reduce((most, at) => Math.max(most, Math.hypot(...at)), 1e-300);
  const bars = scene.bars.map(([start, end, width, colour, title]) => ({
    start, end, line: add("line", {stroke: colour, "stroke-width": width, "stroke-linecap": "round"}, title),
  }));
  const supports = scene.supports.map(node => add("path", {d: "M0 0l-7 12h14z"}, scene.nodes[node][0]));
  const names = scene.nodes.length > 60 ? [] : scene.nodes.map(([name]) => {
    const text = add("text", {dx: 5, dy: -5});
    text.textContent = name;
    return text;
  });
  let [turn, tilt] = scene.view.map(degrees => degrees * Math.PI / 180), last = null;

  function draw() {
    const seen = places.map(([across, away, up]) => {
      const depth = across * Math.sin(turn) + away * Math.cos(turn);
      return [
        scale * (across * Math.cos(turn) - away * Math.sin(turn)),
        -scale * (up * Math.cos(tilt) + depth * Math.sin(tilt)),
        depth * Math.cos(tilt) - up * Math.sin(tilt),
      ];
    });
    const depth = bar => seen[bar.start][2] + seen[bar.end][2];
    for (const {start, end, line} of bars.sort((a, b) => depth(a) - depth(b))) {
      set(line, {x1: seen[start][0], y1: seen[start][1], x2: seen[end][0], y2: seen[end][1]});
      svg.prepend(line);
    }
    const move = (element, [x, y]) => set(element, {transform: `translate(${x} ${y})`});
    supports.forEach((mark, n) => move(mark, seen[scene.supports[n]]));
    names.forEach((name, n) => move(name, seen[n]));
  }

  function rotate(right, down) {
    turn += right / 120;
    tilt = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, tilt + down / 120));
    draw();
  }

  svg.addEventListener("pointerdown", event => { last = event; });
  window.addEventListener("pointerup", () => { last = null; });
  window.addEventListener("pointermove", event => {
    if (!last) return;
    rotate(event.clientX - last.clientX, event.clientY - last.clientY);
    last = event;
  });
  svg.addEventListener("keydown", event => {
    const step = {ArrowLeft: [-12, 0], ArrowRight: [12, 0], ArrowUp: [0, -12], ArrowDown: [0, 12]}[event.key];
    if (!step) return;
    event.preventDefault();
    rotate(...step);
  });
  draw();
})(document.currentScript.previousElementSibling);
