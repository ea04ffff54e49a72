// The answers to questions: a conflict, and several plans side by side.

/** @typedef {{name: string, file?: string, line?: number, owners?: string[]}} Source */
/** @typedef {{variables: string[], constraints: string[] | null, minimal: boolean, note?: string, sources?: Source[]}} Conflict */
/** @typedef {{count: number, costs: string[], variables: string[], values: string[][]}} Plans */

/** @type {(data: SolveData) => HTMLElement[]} */
function conflictCards({ conflict }) {
  if (!conflict) return [];
  const constraints = conflict.constraints ?? [];
  const sources = conflict.sources ?? [];
  const names = [...constraints, ...conflict.variables];
  const columns = /** @type {Column[]} */ ([
    { title: "name", text: (row) => names[row] },
    { title: "kind", text: (row) => (row < constraints.length ? "hard constraint" : "variable") },
  ]);
  if (sources.some(({ file }) => file)) columns.push({ title: "written at", text: (row) => (sources[row]?.file ? `${sources[row].file}:${sources[row].line}` : "") });
  if (sources.some(({ owners }) => owners)) columns.push({ title: "owners", text: (row) => sources[row]?.owners?.join(", ") ?? "" });
  const verdict = conflict.minimal && sources.length > 0
    ? "These hard constraints cannot all hold, but without any one the others can."
    : `This piece of the problem has no solution.${conflict.note ? ` No smaller one is known: ${conflict.note}.` : ""}`;
  return [wide(card("conflict", "Conflict", note(verdict), ...table("conflict", names.length, columns)))];
}

/** @type {(data: SolveData) => HTMLElement[]} */
function planCards({ plans }) {
  if (!plans) return [];
  const { count, costs, variables, values } = plans;
  const colouring = colourValues(values.flat());
  /** @type {Column[]} */
  const columns = [{ title: "variable", text: (row) => variables[row] }];
  costs.forEach((cost, plan) => columns.push({
    title: `${plan + 1}: cost ${cost}`, text: (row) => values[row][plan], colour: (row) => colouring.of(values[row][plan]),
  }));
  const rest = count > costs.length ? ` These are the first ${costs.length} of ${countText(count)}.` : "";
  return [wide(card("plans", "Plans side by side", note(`The best comes first. Only the variables in which they differ are listed.${rest}`), ...table("plans", variables.length, columns)))];
}
