// The live page of adopt serve. "#problem=van" chooses what it shows.

/** @typedef {{listed: string[][] | null, count: number}} Rows */
/** @typedef {{name: string, version: number, state: string, plan_version?: number, status?: string, cost?: number, error?: string}} Summary */
/**
 * @typedef {object} LivePlan
 * @property {string} status
 * @property {string} verdict
 * @property {string} algorithm
 * @property {number} seconds
 * @property {{variables: string[], constraints: string[] | null} | null} conflict
 * @property {{name: string, version: number, stale: boolean}[] | null} parts
 * @property {Resources | null} resources
 * @property {Rows} values
 * @property {Rows} moved
 */
/** @typedef {Summary & {timeline: Moment[], plan: LivePlan | null}} View */

const listInterval = 1000;
// However fast events come, the page rests this long between two drawings.
const drawingRest = 250;

const chosenName = () => new URLSearchParams(location.hash.slice(1)).get("problem");

/** @type {(path: string) => Promise<any>} */
async function fetchJSON(path) {
  const answer = await fetch(path);
  const body = await answer.json();
  if (!answer.ok) throw new Error(body.error);
  return body;
}

/** @type {(problems: Summary[]) => HTMLElement} */
function problemsCard(problems) {
  if (problems.length === 0) return wide(card("problems", "Problems", note("There are none yet. PUT a file to /v1/problems/NAME.")));
  const link = (/** @type {number} */ row) => {
    const made = element("a", problems[row].name === chosenName() ? "chosen" : "", shortened(problems[row].name, 80));
    made.href = `#${new URLSearchParams({ problem: problems[row].name })}`;
    return made;
  };
  const columns = /** @type {Column[]} */ ([
    { title: "problem", text: (row) => problems[row].name, draw: link },
    { title: "state", text: (row) => problems[row].state },
    { title: "plan", text: (row) => problems[row].status ?? "" },
    { title: "cost", text: (row) => String(problems[row].cost ?? ""), size: (row) => problems[row].cost ?? 0 },
    countColumn("version", problems.map((problem) => problem.version)),
  ]);
  return wide(card("problems", "Problems", ...table("problems", problems.length, columns)));
}

/** @type {(view: View) => HTMLElement} */
function planHeader({ name, version, state, plan_version, error, plan }) {
  const facts = Object.entries({
    version, state, "plan of version": plan_version, variables: plan?.values.count, algorithm: plan?.algorithm, time: plan?.seconds && secondsText(plan.seconds),
  }).flatMap(([label, fact]) => fact ? [element("div", "", element("dt", "", label), element("dd", "", typeof fact === "number" ? countText(fact) : fact))] : []);
  const verdicts = plan ? [element("p", "verdict", element("span", `status ${plan.status}`, plan.status), plan.verdict)] : [];
  if (error) verdicts.push(element("p", "verdict", element("span", "status infeasible", "failed"), error));
  return element("header", "", element("h1", "", shortened(name, 200)), ...verdicts, element("dl", "", ...facts));
}

/** @type {(id: string, title: string, rows: Rows, headings: string[], none: string) => HTMLElement} */
function rowsCard(id, title, { listed, count }, headings, none) {
  if (!listed?.length) return card(id, title, note(none));
  const columns = headings.map((heading, i) => /** @type {Column} */ ({ title: heading, text: (row) => listed[row][i] }));
  const scope = listed.length < count ? [note(`These are the first ${countText(listed.length)} of ${countText(count)}.`)] : [];
  return card(id, title, ...scope, ...table(id, listed.length, columns));
}

/** @type {(listed: string[][]) => Rows} */
const allRows = (listed) => ({ listed, count: listed.length });

/** @type {(plan: LivePlan) => HTMLElement[]} */
function planCards(plan) {
  const cards = [rowsCard("moved", "What moved", plan.moved, ["variable", "from", "to"], "Nothing, since the plan before.")];
  if (plan.conflict) {
    const names = [...(plan.conflict.constraints ?? []).map((name) => [name, "hard constraint"]), ...plan.conflict.variables.map((name) => [name, "variable"])];
    cards.push(wide(rowsCard("conflict", "Conflict", allRows(names), ["name", "kind"], "The limit on the total cannot be kept.")));
  }
  if (plan.parts) {
    const parts = plan.parts.map((part) => [part.name, `${part.version}${part.stale ? " (stale)" : ""}`]);
    cards.push(wide(rowsCard("parts", "Parts", allRows(parts), ["owner", "version"], "")));
  }
  return [...cards, ...resourceCards(/** @type {any} */ (plan)), wide(rowsCard("assignment", "Plan", plan.values, ["variable", "value"], "No assignment is known here."))];
}

/**
 * Returns what fills a place in the page. That is drawn anew only when its data has changed, and keeps what the reader seeks in it.
 * @param {HTMLElement} place
 * @returns {(data: unknown, draw: () => HTMLElement[]) => void}
 */
function filler(place) {
  let drawn = "";
  return (data, draw) => {
    const text = JSON.stringify(data);
    if (text === drawn) return;
    drawn = text;
    const searches = [...place.querySelectorAll("input")].map((input) => ({ id: input.closest("section")?.id, value: input.value, focused: input === document.activeElement }));
    place.replaceChildren(...draw());
    for (const { id, value, focused } of searches) {
      const input = /** @type {HTMLInputElement | null} */ (place.querySelector(`#${id} input`));
      if (!input) continue;
      input.value = value;
      input.dispatchEvent(new Event("input"));
      if (focused) input.focus();
    }
  };
}

show(() => {
  const places = Array.from({ length: 4 }, () => element("div", "place"));
  const [fillNotice, fillHead, fillPlan, fillList] = places.map(filler);
  /** @type {EventSource | null} */
  let events = null;
  let [outdated, drawing] = [false, false];

  async function drawChosen() {
    outdated = true;
    if (drawing) return;
    for (drawing = true; outdated; await new Promise((resume) => setTimeout(resume, drawingRest))) {
      outdated = false;
      const name = chosenName();
      try {
        /** @type {View | null} */
        const view = name === null ? null : await fetchJSON(`v1/problems/${encodeURIComponent(name)}/view`);
        fillHead(view, () => (view ? [planHeader(view), boundsCard(view.timeline)] : []));
        fillPlan(view?.plan ?? null, () => (view?.plan ? planCards(view.plan) : []));
      } catch (error) {
        fillHead(String(error), () => [wide(card("failure", name ?? "", note(String(error))))]);
        fillPlan(null, () => []);
      }
    }
    drawing = false;
  }

  function follow() {
    events?.close();
    const name = chosenName();
    events = name === null ? null : new EventSource(`v1/problems/${encodeURIComponent(name)}/events?plans=false`);
    for (const kind of ["state", "bounds", "error"]) events?.addEventListener(kind, drawChosen);
    drawChosen();
  }

  async function drawList() {
    try {
      /** @type {Summary[]} */
      const problems = (await fetchJSON("v1/problems")).problems;
      if (chosenName() === null && problems.length > 0) location.replace(`#${new URLSearchParams({ problem: problems[0].name })}`);
      if (events?.readyState === EventSource.CLOSED) follow();
      fillList([problems, chosenName()], () => [problemsCard(problems)]);
      fillNotice(null, () => []);
    } catch (error) {
      fillNotice("away", () => [wide(card("away", "The service does not answer", note(`What follows may be out of date. ${error}`)))]);
    }
    setTimeout(drawList, listInterval);
  }

  addEventListener("hashchange", follow);
  follow();
  drawList();
  return [places[0], places[3], places[1], places[2]];
});
