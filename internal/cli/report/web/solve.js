// The page of a solve.

/**
 * @typedef {object} Variables an entry for each variable, in each list that is known
 * @property {string[]} name
 * @property {string[] | null} owner
 * @property {string[] | null} value
 * @property {number[] | null} parent
 * @property {number[] | null} width
 * @property {string[] | null} node
 * @property {number[] | null} messages
 * @property {number[] | null} checks
 * @property {number[] | null} restarts
 */

/**
 * @typedef {object} SolveData
 * @property {string} name
 * @property {string} status
 * @property {string} verdict
 * @property {boolean} maximize
 * @property {string} algorithm
 * @property {{seconds: number, messages: number, cycles: number | null, restarts: number, dropped: number, steps?: Step[]}} metrics
 * @property {{address: string, agents: number}[] | null} nodes
 * @property {Conflict | null} conflict
 * @property {Plans | null} plans
 * @property {Moment[]} timeline
 * @property {Variables} variables
 * @property {Graph | null} graph
 * @property {Resources | null} resources
 */

/** @type {(data: SolveData) => HTMLElement} */
function verdictHeader(data) {
  const { metrics, graph } = data;
  const facts = Object.entries({
    objective: graph && (data.maximize ? "maximise" : "minimise"),
    variables: data.variables.name.length,
    constraints: graph?.constraintCount,
    algorithm: data.algorithm,
    time: secondsText(metrics.seconds),
    messages: metrics.messages,
    cycles: metrics.cycles,
    dropped: metrics.dropped,
    restarts: metrics.restarts,
    nodes: data.nodes?.length,
  }).flatMap(([label, fact]) => fact ? [element("div", "", element("dt", "", label), element("dd", "", typeof fact === "number" ? countText(fact) : fact))] : []);
  const verdict = element("p", "verdict", element("span", `status ${data.status}`, data.status), data.verdict);
  return element("header", "", element("h1", "", shortened(data.name, 200)), verdict, element("dl", "", ...facts));
}

const mostSpeltVariables = 100;

/** @type {(data: SolveData, scope: number[]) => string} */
function scopeText(data, scope) {
  const rest = scope.length > mostSpeltVariables ? ` and ${countText(scope.length - mostSpeltVariables)} more` : "";
  return scope.slice(0, mostSpeltVariables).map((variable) => bindingText(data, variable)).join(", ") + rest;
}

/** @type {(data: SolveData) => HTMLElement[]} */
function chargeCards(data) {
  if (!data.graph?.chargeCount) return [];
  const { charges, chargeCount, constraintCount } = data.graph;
  const columns = /** @type {Column[]} */ ([
    { title: "constraint", text: (row) => charges[row].name },
    { title: "values", text: (row) => scopeText(data, charges[row].scope) },
    { title: "cost", text: (row) => charges[row].cost, size: (row) => Number(charges[row].cost) },
  ]);
  const scope = `The constraints that do not cost 0: ${countText(chargeCount)} of ${countText(constraintCount)}.` +
    (charges.length < chargeCount ? ` These are the ${countText(charges.length)} largest; adopt verify lists them all.` : "");
  return [wide(card("charges", "Where the cost comes from", note(scope), ...table("charges", charges.length, columns)))];
}

/** @type {(data: SolveData, colouring: Colouring, onSearch: (rows: Set<number> | null) => void) => HTMLElement[]} */
function assignmentCards({ variables: { name, value, owner, node, parent, width, messages, checks, restarts } }, colouring, onSearch) {
  if (name.length === 0) return [];
  /** @type {Column[]} */
  const columns = [{ title: "variable", text: (row) => name[row] }];
  if (value) columns.push({ title: "value", text: (row) => value[row], colour: (row) => colouring.of(value[row]) });
  for (const [title, texts] of Object.entries({ owner, node })) {
    if (texts?.some(Boolean)) columns.push({ title, text: (row) => texts[row] });
  }
  for (const [title, counts] of Object.entries({ width, messages, checks, restarts })) {
    if (counts?.some(Boolean)) columns.push(countColumn(title, counts));
  }
  const hint = note(`A search also picks its variables out in the ${parent ? "graph and the tree" : "graph"}. Click a heading to sort.`);
  return [wide(card("assignment", value ? "Assignment" : "Variables", hint, ...table("assignment", name.length, columns, onSearch)))];
}

show((/** @type {SolveData} */ data) => {
  const colouring = colourValues(data.variables.value ?? []);
  const pictures = [graphCard(data, colouring), treeCard(data, colouring)];
  return [
    verdictHeader(data), ...conflictCards(data), ...planCards(data), ...resourceCards(data), ...pictures.map((picture) => picture.card),
    boundsCard(data.timeline), ...stepCards(data), agentLoadCard(data), ...nodeLoadCards(data),
    ...assignmentCards(data, colouring, (rows) => pictures.forEach((picture) => picture.diagram?.highlight(rows))),
    ...chargeCards(data),
  ];
});
