// The chart of a run's terms, classes and rules by size. These counts grow exponentially, so the
// scale is logarithmic.

/** The edges of the plot area, in the coordinates of the SVG element. */
const PLOT = { left: 38, right: 272, top: 14, bottom: 146 };

/**
 * Makes an SVG element.
 * @param {string} kind
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function svg(kind, attributes, ...children) {
  const made = document.createElementNS(byId("chart").namespaceURI, kind);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * Abbreviates a count, as in 1.2K or 35M.
 * @param {number} count
 */
function abbreviated(count) {
  const power = Math.floor(Math.log10(Math.max(count, 1)) / 3);
  if (power > 4) return count.toExponential(0);
  const scaled = count / 1000 ** power;
  return Number(scaled.toFixed(scaled < 10 ? 1 : 0)) + ["", "K", "M", "B", "T"][power];
}

/**
 * A run's totals by size, with the rules counted as the list counts them. The run's own counts
 * include each renaming of a rule, and omit the rules of a size that a limit cut short.
 * @param {Run} run
 * @param {Rule[]} reported
 * @returns {SizeCounts[]} A size that the run did not finish has 0 terms and classes.
 */
function totalsBySize(run, reported) {
  const length = reported.reduce((most, rule) => Math.max(most, rule.size + 1), run.sizes.length);
  return Array.from({ length }, (_, size) => ({
    size,
    terms: run.sizes[size]?.terms ?? 0,
    classes: run.sizes[size]?.classes ?? 0,
    rules: reported.filter(rule => rule.size <= size).length,
  }));
}

/** @param {SizeCounts[]} sizes */
function drawChart(sizes) {
  /** @param {number} count */
  const magnitude = count => Math.log10(Math.min(Math.max(count, 1), Number.MAX_VALUE));
  const decades = Math.ceil(Math.max(1, ...sizes.map(row => magnitude(row.terms + row.rules))));
  /** @param {number} size */
  const x = size => PLOT.left + (PLOT.right - PLOT.left) * size / Math.max(sizes.length - 1, 1);
  /** @param {number} count */
  const y = count => PLOT.bottom - (PLOT.bottom - PLOT.top) * magnitude(count) / decades;

  const parts = [];
  for (let decade = 0; decade <= decades; decade += Math.ceil(decades / 8)) {
    const level = y(10 ** decade);
    parts.push(svg("line", { x1: PLOT.left, x2: PLOT.right, y1: level, y2: level }),
      svg("text", { x: PLOT.left - 7, y: level + 3, class: "decade" }, abbreviated(10 ** decade)));
  }
  for (const { size } of sizes.filter(row => row.size % Math.ceil(sizes.length / 10) === 0)) {
    parts.push(svg("text", { x: x(size), y: PLOT.bottom + 16, class: "size" }, `${size}`));
  }

  /** @param {"terms" | "classes" | "rules"} name */
  const total = name => Math.max(...sizes.map(row => row[name]));
  const series = /** @type {("terms" | "classes" | "rules")[]} */ (
    sizes.length > 0 ? ["terms", "classes", "rules"] : []);
  // Each label is beside the end of its curve, but at least a line below the previous label.
  let labelLevel = 0;
  for (const name of series.sort((a, b) => total(b) - total(a))) {
    const shown = sizes.filter(row => row[name] > 0);
    labelLevel = Math.max(y(total(name)) + 3, labelLevel + 12);
    parts.push(svg("g", { class: name },
      svg("polyline", { points: shown.map(row => `${x(row.size)},${y(row[name])}`).join(" ") }),
      ...shown.map(row => svg("circle", { cx: x(row.size), cy: y(row[name]), r: 3 },
        svg("title", {}, `${withCommas(row[name])} ${name} up to size ${row.size}`))),
      svg("text", { x: PLOT.right + 9, y: labelLevel }, `${abbreviated(total(name))} ${name}`)));
  }
  byId("chart").replaceChildren(...parts);
}
