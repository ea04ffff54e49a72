// The card of the sums: how full each resource is.

/** @typedef {{name: string, variables: number, total: string, atLeast?: string, atMost?: string, limits: string, breach?: string, cost?: string}} Resource */
/** @typedef {{listed: Resource[], count: number}} Resources */

const gaugeInk = { within: "#6f9fd0", full: "#2c4566" };
// A gauge goes this far past its limit, so that limits line up and an excess shows.
const gaugeHeadroom = 1.25;

/** @type {(resource: Resource) => string} */
function gaugeColour({ total, atLeast, atMost, breach }) {
  if (breach) return ink.cost;
  return total === atLeast || total === atMost ? gaugeInk.full : gaugeInk.within;
}

/** @type {(resource: Resource) => HTMLElement} */
function gauge(resource) {
  const total = Number(resource.total);
  const limits = [resource.atLeast, resource.atMost].flatMap((limit) => (limit ? [Number(limit)] : []));
  const [low, high] = extent([0, total, ...limits.map((limit) => limit * gaugeHeadroom)]);
  const percent = (/** @type {number} */ amount) => `${(100 * amount) / (high - low || 1)}%`;
  const fill = element("i", "fill");
  Object.assign(fill.style, { left: percent(Math.min(0, total) - low), width: percent(Math.abs(total)), background: gaugeColour(resource) });
  const marks = limits.map((limit) => {
    const mark = element("i", "limit");
    mark.style.left = percent(limit - low);
    return mark;
  });
  return element("div", "gauge", fill, ...marks);
}

/** @type {(data: SolveData) => HTMLElement[]} */
function resourceCards({ resources }) {
  if (!resources?.count) return [];
  const { listed, count } = resources;
  const share = (/** @type {number} */ row) => Number(listed[row].total) / Number(listed[row].atMost ?? listed[row].atLeast) || 0;
  const columns = /** @type {Column[]} */ ([
    { title: "sum", text: (row) => listed[row].name },
    { title: "how full", text: () => "", size: share, draw: (row) => gauge(listed[row]) },
    { title: "total", text: (row) => listed[row].total, size: (row) => Number(listed[row].total) },
    { title: "limit", text: (row) => listed[row].limits },
    countColumn("variables", listed.map((resource) => resource.variables)),
  ]);
  if (listed.some((resource) => resource.cost)) {
    columns.push({ title: "cost", text: (row) => listed[row].cost ?? "", size: (row) => Number(listed[row].cost ?? 0) });
  }
  const scope = "Each sum's total, with a line at its limit. The tightest come first." +
    (listed.length < count ? ` These are ${countText(listed.length)} of ${countText(count)}; adopt verify lists them all.` : "");
  const key = legend(swatch(ink.cost, "beyond a limit"), swatch(gaugeInk.full, "at a limit"), swatch(gaugeInk.within, "with room"));
  return [wide(card("resources", "How full each resource is", note(scope), ...table("resources", listed.length, columns), key))];
}
