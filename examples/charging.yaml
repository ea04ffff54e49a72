name: overnight charging
description: |
  A bakery and a courier charge their vans behind one transformer. Each variable is the power, in kW, that a van draws
  for one hour. Midnight is cheapest for both, but the transformer cannot feed all vans at once.
objective: min

domains:
  power:
    values: [0, 7, 11]

variables:
  # Each firm has a tariff of its own, in cents for a kWh.
  bread_22: {domain: power, agent: bakery, cost_function: 30 * bread_22}
  bread_23: {domain: power, agent: bakery, cost_function: 24 * bread_23}
  bread_00: {domain: power, agent: bakery, cost_function: 12 * bread_00}
  cakes_22: {domain: power, agent: bakery, cost_function: 30 * cakes_22}
  cakes_23: {domain: power, agent: bakery, cost_function: 24 * cakes_23}
  cakes_00: {domain: power, agent: bakery, cost_function: 12 * cakes_00}
  north_22: {domain: power, agent: courier, cost_function: 26 * north_22}
  north_23: {domain: power, agent: courier, cost_function: 21 * north_23}
  north_00: {domain: power, agent: courier, cost_function: 17 * north_00}
  # This van comes back late.
  south_23: {domain: power, agent: courier, cost_function: 21 * south_23}
  south_00: {domain: power, agent: courier, cost_function: 17 * south_00}

constraints:
  # The bakery's vans must have their charge.
  bread_need: {type: sum, at_least: 18, terms: {bread_22: 1, bread_23: 1, bread_00: 1}}
  cakes_need: {type: sum, at_least: 11, terms: {cakes_22: 1, cakes_23: 1, cakes_00: 1}}

  # The courier's can top up on the road, at 40 cents for each kWh that is missing.
  north_need: {type: sum, at_least: 18, penalty_under: 40, terms: {north_22: 1, north_23: 1, north_00: 1}}
  south_need: {type: sum, at_least: 14, penalty_under: 40, terms: {south_23: 1, south_00: 1}}

  # What the two firms share.
  transformer_22: {type: sum, at_most: 25, terms: {bread_22: 1, cakes_22: 1, north_22: 1}}
  transformer_23: {type: sum, at_most: 25, terms: {bread_23: 1, cakes_23: 1, north_23: 1, south_23: 1}}
  transformer_00: {type: sum, at_most: 25, terms: {bread_00: 1, cakes_00: 1, north_00: 1, south_00: 1}}
