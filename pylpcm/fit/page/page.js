// Draws the page from the JSON in #data. A user's text is only ever set as textContent, and never
// reaches plotly, which would read it as markup.
"use strict";

const element = (id) => document.getElementById(id);
const fit = JSON.parse(element("data").textContent);
const map = element("map");
const n = fit.names.length;
const [MOST_FOR_SVG, MOST_TIES, MOST_MATCHES, MOST_IN_A_TIP] = [1500, 4000, 8, 14];
const [TIES, CHOSEN_TIES, ACTORS, RINGS] = [0, 1, 2, 3];
const hasWebGL = n > MOST_FOR_SVG && Boolean(document.createElement("canvas").getContext("webgl"));
const CONFIG = { responsive: true, displaylogo: false, showSendToCloud: false };
const everyone = fit.names.map((_, actor) => actor);
const folded = fit.names.map(fold);
let chosen = [];

function fold(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
}

function add(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function chance(p) {
  return p < 0.005 ? "< 0.01" : p >= 0.995 ? "> 0.99" : p.toFixed(2);
}

const view = () => fit.views[element("G").selectedIndex];
const variables = () => [...view().variables, ...fit.variables];
const valueOf = (coded, actor) => coded.levels[coded.codes[actor]];

// The ends of the first few ties that pass the test, with a gap after each.
function segments(passes) {
  const { x, y } = view();
  const line = { x: [], y: [] };
  for (let at = 0; at < fit.ties.length && line.x.length < 3 * MOST_TIES; at += 2) {
    const [i, j] = [fit.ties[at], fit.ties[at + 1]];
    if (!passes(i, j)) continue;
    line.x.push(x[i], x[j], null);
    line.y.push(y[i], y[j], null);
  }
  return line;
}

function traces() {
  const { x, y } = view();
  const colours = variables()[element("colour").selectedIndex].colours;
  const [apart, marked] = [new Set(view().apart), new Set(chosen)];
  const type = hasWebGL ? "scattergl" : "scatter";
  const size = Math.min(Math.max(150 / Math.sqrt(n), 4), 14);
  const opacity = Math.min(Math.max(4 / Math.sqrt(Math.min(fit.allTies, MOST_TIES)), 0.05), 0.4);
  const lines = { type, mode: "lines", hoverinfo: "skip" };
  const all = [];
  all[TIES] = {
    ...lines,
    ...segments((i, j) => element("ties").checked && !apart.has(i) && !apart.has(j)),
    line: { width: 1, color: `rgba(100,100,100,${opacity})` },
  };
  all[CHOSEN_TIES] = {
    ...lines,
    ...segments((i, j) => chosen.length === 1 && (marked.has(i) || marked.has(j))),
    line: { width: 1.4, color: "#8B1A4F" },
  };
  all[ACTORS] = {
    type, x, y, mode: "markers", hoverinfo: "none",
    marker: {
      size,
      color: everyone.map((actor) => valueOf(colours, actor)),
      symbol: fit.firstMode < n ? everyone.map((i) => (i < fit.firstMode ? "circle" : "square")) : "circle",
      line: { width: n > MOST_FOR_SVG ? 0 : 0.6, color: "#222" },
    },
  };
  all[RINGS] = {
    type, mode: "markers", hoverinfo: "skip",
    x: chosen.map((actor) => x[actor]),
    y: chosen.map((actor) => y[actor]),
    marker: { size: size + 9, color: "rgba(0,0,0,0)", line: { width: 2, color: "#8B1A4F" } },
  };
  return all;
}

function layout() {
  const { circles, tray, flat } = view();
  const byCluster = element("colour").selectedIndex === 0;
  const shapes = circles.map(({ x, y, radius, colour }) => ({
    x0: x - radius, x1: x + radius,
    ...(flat ? { type: "rect", yref: "paper", y0: 0, y1: 1 } : { type: "circle", y0: y - radius, y1: y + radius }),
    layer: n > MOST_FOR_SVG ? "above" : "below",
    line: { width: 1, color: byCluster && n <= MOST_FOR_SVG ? colour : "#666" },
  }));
  const annotations = [];
  if (tray) {
    const [[x0, y0], [x1, y1]] = tray.corners;
    shapes.push({ type: "rect", x0, y0, x1, y1, layer: "below", fillcolor: "#F1F1F1", line: { width: 0 } });
    annotations.push({ x: x0, y: y1, xanchor: "left", yanchor: "top", showarrow: false, text: tray.caption });
  }
  const axis = { showgrid: false, zeroline: false, ticks: "outside" };
  return {
    shapes, annotations,
    xaxis: axis,
    yaxis: { ...axis, scaleanchor: "x", visible: !flat },
    margin: { l: 40, r: 10, t: 10, b: 30 },
    showlegend: false, dragmode: "pan", hovermode: "closest",
    uirevision: view().G, // a new colour or search keeps the zoom, and a new G does not
  };
}

function draw() {
  element("key").replaceChildren();
  for (const { label, colour } of variables()[element("colour").selectedIndex].key) {
    const entry = add(element("key"), "span");
    add(entry, "i").style.background = colour;
    entry.append(label);
  }
  const sampled = fit.allTies > MOST_TIES ? [`A random ${MOST_TIES} of ${fit.allTies} ties are shown.`] : [];
  const squares = fit.firstMode < n ? ["Squares are the second mode."] : [];
  const help = "Drag to pan, scroll to zoom, and click an actor for its ties.";
  element("caption").textContent = [view().title, ...view().notes, ...sampled, ...squares, help].join(" ");
  const removed = ["select2d", "lasso2d", "autoScale2d"];
  return Plotly.react(map, traces(), layout(), { ...CONFIG, scrollZoom: true, modeBarButtonsToRemove: removed });
}

function showTip(actor, event) {
  const [tip, frame] = [element("tip"), element("frame").getBoundingClientRect()];
  tip.replaceChildren();
  add(tip, "strong", fit.names[actor]);
  const shown = new Set([...variables().slice(0, MOST_IN_A_TIP), variables()[element("colour").selectedIndex]]);
  for (const { title, texts } of shown) add(tip, "div", `${title}: ${valueOf(texts, actor) || "missing"}`);
  tip.hidden = false;
  const [x, y] = [event.clientX - frame.left, event.clientY - frame.top];
  tip.style.left = `${x < frame.width / 2 ? x + 14 : x - 14 - tip.offsetWidth}px`;
  tip.style.top = `${Math.max(0, Math.min(y + 14, frame.height - tip.offsetHeight))}px`;
}

async function goTo(actor) {
  chosen = [actor];
  await draw();
  const reach = (values) => values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  const { x, y } = view();
  const half = Math.max(reach(x), reach(y)) / Math.max(4, Math.sqrt(n) / 5);
  const around = (at) => [at - half, at + half];
  await Plotly.relayout(map, { "xaxis.range": around(x[actor]), "yaxis.range": around(y[actor]) });
}

function search() {
  const wanted = fold(element("search").value);
  chosen = wanted ? everyone.filter((actor) => folded[actor].includes(wanted)) : [];
  chosen.sort((a, b) => folded[a].length - folded[b].length);
  element("found").textContent = wanted ? `${chosen.length || "No"} ${chosen.length === 1 ? "match" : "matches"}` : "";
  for (const actor of chosen.slice(0, MOST_MATCHES)) {
    add(element("found"), "button", fit.names[actor]).addEventListener("click", () => goTo(actor));
  }
  return draw();
}

function drawPosterior({ name, values, probability, mcse }) {
  add(element("posteriors"), "h2", name === "G" ? "How many clusters? P(G)" : "How many dimensions? P(d)");
  const chart = add(element("posteriors"), "div");
  Object.assign(chart, { className: "posterior", id: `posterior-${name}` });
  const bars = {
    type: "bar", x: values, y: probability, marker: { color: "#8497AB" },
    customdata: probability.map(chance), hovertemplate: `${name} = %{x}: %{customdata}<extra></extra>`,
    error_y: { array: mcse.map((error) => 2 * error), thickness: 1, width: 2 },
  };
  const axes = {
    xaxis: { type: "category", fixedrange: true, title: { text: `${name}, with two Monte Carlo errors` } },
    yaxis: { rangemode: "nonnegative", fixedrange: true },
    margin: { l: 36, r: 6, t: 8, b: 42 },
  };
  Plotly.newPlot(chart, [bars], axes, { ...CONFIG, displayModeBar: false });
}

async function start() {
  fit.posteriors.forEach(drawPosterior);
  element("explorer").hidden = !fit.views.length;
  if (!fit.views.length) return;
  for (const { G, probability } of fit.views) {
    add(element("G"), "option", `G = ${G} (probability ${chance(probability)})`).selected = G === fit.G;
    element("G").lastChild.value = G;
  }
  element("switch").hidden = !fit.posteriors.some(({ name }) => name === "G");
  for (const { title } of variables()) add(element("colour"), "option", title);
  await draw();
  for (const id of ["G", "colour", "ties"]) element(id).addEventListener("change", draw);
  element("search").addEventListener("input", search);
  element("search").addEventListener("keydown", ({ key }) => key === "Enter" && chosen.length && goTo(chosen[0]));
  element("reset").addEventListener("click", async () => {
    element("search").value = "";
    await search();
    await Plotly.relayout(map, { "xaxis.autorange": true, "yaxis.autorange": true });
  });
  map.on("plotly_hover", ({ points, event }) => showTip(points[0].pointIndex, event));
  map.on("plotly_unhover", () => (element("tip").hidden = true));
  map.on("plotly_click", ({ points }) => {
    chosen = chosen.length === 1 && chosen[0] === points[0].pointIndex ? [] : [points[0].pointIndex];
    draw();
  });
}

start().then(() => (document.body.dataset.ready = "true"));
