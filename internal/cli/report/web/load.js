// The cards of the work that steps, agents and nodes did.

const mostBars = 12;

/** @typedef {{label: string, size: number, text: string}} Bar */

/** @type {(entries: Bar[]) => HTMLElement} */
function bars(entries) {
  const longest = extent(entries.map((entry) => entry.size))[1] || 1;
  return element("div", "bars", ...entries.flatMap(({ label, size, text }) => {
    const bar = element("div", "bar");
    bar.style.width = `${(100 * size) / longest}%`;
    return [element("span", "", label), element("div", "", bar), element("span", "number", text)];
  }));
}

/** @typedef {{name: string, runs: number, effort: number, gain: number, assignments: number}} Step */

/** @type {(data: SolveData) => HTMLElement[]} */
function stepCards({ metrics: { steps } }) {
  if (!steps) return [];
  const columns = /** @type {Column[]} */ ([
    { title: "step", text: (row) => steps[row].name },
    countColumn("runs", steps.map((step) => step.runs)),
    countColumn("effort", steps.map((step) => step.effort)),
    { title: "gain", text: (row) => String(steps[row].gain), size: (row) => steps[row].gain },
    countColumn("best assignments", steps.map((step) => step.assignments)),
  ]);
  const hint = note("The gain is how far a step moved the bounds towards each other.");
  return [wide(card("steps", "What each step spent and gained", hint, ...table("steps", steps.length, columns)))];
}

/** @type {(data: SolveData) => HTMLElement} */
function agentLoadCard({ variables: { name, messages } }) {
  const title = "Load of the agents";
  if (!messages) return card("load", title, note("No agent was started."));
  const busiest = [...messages.keys()].sort((a, b) => messages[b] - messages[a]).slice(0, mostBars);
  const scope = busiest.length < messages.length ? `the ${mostBars} busiest agents. The table below has them all.` : "each variable's agent.";
  return card("load", title, note(`Messages sent by ${scope}`), bars(busiest.map((i) => ({ label: name[i], size: messages[i], text: countText(messages[i]) }))));
}

/** @type {(data: SolveData) => HTMLElement[]} */
function nodeLoadCards({ nodes, variables: { node, messages } }) {
  if (!nodes) return [];
  const sent = new Map();
  node?.forEach((address, i) => sent.set(address, (sent.get(address) ?? 0) + messages?.[i]));
  const entries = nodes.map(({ address, agents }) => {
    const size = sent.get(address) ?? 0;
    return { label: address, size, text: `${counted(agents, "agent")}, ${counted(size, "message")}` };
  });
  return [wide(card("nodes", "Load of the nodes", note("Each agent counts for the node on which it ended."), bars(entries)))];
}
