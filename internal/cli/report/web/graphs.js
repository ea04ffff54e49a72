// The cards of the constraint graph and the pseudo-tree.

/** @typedef {{name: string, scope: number[], cost?: string, conflicts?: boolean}} Constraint */
/** @typedef {{variables: number[], constraints: Constraint[], charges: Constraint[], constraintCount: number, chargeCount: number}} Graph */
/** @typedef {{card: HTMLElement, diagram?: Diagram}} DiagramCard */

const mostTreeNodes = 6000;

/** @type {(data: SolveData, variable: number) => string} */
function bindingText({ variables: { name, value } }, variable) {
  return value ? `${name[variable]} = ${value[variable]}` : name[variable];
}

/** @type {(data: SolveData, colouring: Colouring, variable: number) => DiagramNode} */
function variableNode(data, colouring, variable) {
  const { name, value, owner } = data.variables;
  return {
    x: 0, y: 0, variable, label: name[variable], colour: value ? colouring.of(value[variable]) : ink.unknown,
    describe: () => shortened(bindingText(data, variable), 200) + (owner?.[variable] ? `\nowner: ${shortened(owner[variable], 80)}` : ""),
  };
}

/** @type {(constraint: Constraint) => string} */
const chargeText = ({ name, cost }) => shortened(name, 80) + (cost ? `: ${cost}` : "");

/**
 * Returns how to mark a constraint: by its effect on the objective, or as one of the conflict.
 * @type {(data: SolveData, graph: Graph) => (constraint: Constraint) => {colour: string, weight: number}}
 */
function marker(data, graph) {
  const largest = Math.abs(Number(graph.charges[0]?.cost));
  return ({ cost, conflicts }) => {
    if (conflicts) return { colour: ink.cost, weight: 0.6 };
    if (!cost) return { colour: ink.edge, weight: 0 };
    return { colour: Number(cost) > 0 === data.maximize ? ink.gain : ink.cost, weight: Math.abs(Number(cost)) / largest };
  };
}

/** @type {(data: SolveData, colouring: Colouring) => DiagramCard} */
function graphCard(data, colouring) {
  const { graph } = data;
  const title = "Constraint graph";
  if (!graph?.variables.length) {
    const why = graph ? "The problem has no variables." : data.nodes ? "The constraints stayed on the nodes." : "The solve stopped before it had the problem.";
    return { card: card("graph", title, note(why)) };
  }
  const nodes = graph.variables.map((variable) => variableNode(data, colouring, variable));
  const nodeOf = new Map(graph.variables.map((variable, i) => [variable, i]));
  const charges = nodes.map(() => /** @type {Constraint[]} */ ([]));
  const mark = marker(data, graph);
  const marks = new Set();
  /** @type {Edge[]} */
  const edges = [];
  for (const constraint of graph.constraints) {
    const style = mark(constraint);
    const ends = constraint.scope.map((variable) => nodeOf.get(variable) ?? 0);
    marks.add(style.colour);
    for (const end of style.weight ? ends : []) charges[end].push(constraint);
    if (ends.length === 1 && style.weight) nodes[ends[0]].ring = style.colour;
    if (ends.length === 2) edges.push({ from: ends[0], to: ends[1], ...style });
    if (ends.length > 2) {
      for (const to of ends) edges.push({ from: nodes.length, to, ...style });
      const label = graph.constraints.length <= 30 ? constraint.name : "";
      nodes.push({ x: 0, y: 0, variable: -1, label, colour: style.colour, describe: () => chargeText(constraint) });
    }
  }
  charges.forEach((own, i) => {
    const { describe } = nodes[i];
    nodes[i].describe = () => [describe(), ...own.slice(0, 6).map(chargeText), ...(own.length > 6 ? [`and ${own.length - 6} more`] : [])].join("\n");
  });
  layOutGraph(nodes, edges);
  const diagram = new Diagram(title, nodes, edges, false);
  const keys = [[ink.cost, data.conflict ? "in the conflict" : "costs"], [ink.gain, "gains"]].filter(([colour]) => marks.has(colour));
  const key = legend(...colouring.legend(), ...keys.map(([colour, label]) => swatch(colour, label, "line")));
  return { card: card("graph", title, note(graphNote(data, graph, nodes)), diagram.element, key), diagram };
}

/** @type {(data: SolveData, graph: Graph, nodes: DiagramNode[]) => string} */
function graphNote(data, graph, nodes) {
  const count = data.variables.name.length;
  if (graph.variables.length < count || graph.constraints.length < graph.constraintCount) {
    return `Only a part is drawn: ${countText(graph.variables.length)} of ${counted(count, "variable")} and ` +
      `${countText(graph.constraints.length)} of ${counted(graph.constraintCount, "constraint")}.`;
  }
  return [
    data.variables.value ? "Coloured by value." : "No variable has a value.",
    nodes.length > count ? "A square is a wide constraint." : "",
    nodes.some((node) => node.ring) ? "A ring is a unary one." : "",
  ].join(" ");
}

/** @type {(data: SolveData, colouring: Colouring) => DiagramCard} */
function treeCard(data, colouring) {
  const { parent, width } = data.variables;
  if (!parent || !width) return { card: card("tree", "Pseudo-tree", note("No ordering was built.")) };
  // In a pseudo-tree a variable's separator has at least its parent.
  const spanning = parent.some((above, variable) => above >= 0 && width[variable] === 0);
  const title = spanning ? "Spanning tree" : "Pseudo-tree";
  // Every parent of a node at the top is at the top too.
  const whole = layOutForest(parent);
  const top = whole.downwards.slice(0, mostTreeNodes);
  const nodeOf = new Map(top.map((variable, i) => [variable, i]));
  const parents = top.map((variable) => nodeOf.get(parent[variable]) ?? -1);
  const nodes = layOutForest(parents).points.map((point, i) => {
    const node = variableNode(data, colouring, top[i]);
    return { ...node, ...point, describe: () => `${node.describe()}\nlevel ${point.y}, width ${width[top[i]]}` };
  });
  const edges = parents.map((from, to) => ({ from, to, colour: ink.unknown, weight: 0 })).filter((edge) => edge.from >= 0);
  const diagram = new Diagram(title, nodes, edges, true);
  const levels = whole.points[whole.downwards[parent.length - 1]].y;
  const figures = `${counted(parent.filter((above) => above < 0).length, "component")}, ${counted(levels, "level")}${spanning ? "" : `, width ${extent(width)[1]}`}. `;
  const remark = top.length < parent.length ? `Only the top ${counted(top.length, "variable")} are drawn.` : spanning ? "" : "Values go down the tree, and bounds up.";
  const hint = legend("Point at a variable for details. Drag to move; double-click or Ctrl+wheel to zoom.");
  return { card: card("tree", title, note(figures + remark), diagram.element, hint), diagram };
}
