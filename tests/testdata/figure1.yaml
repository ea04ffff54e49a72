# The example of Figs. 1 and 3 of the Adopt paper.
name: figure1
objective: min
domains:
  bit: {values: [0, 1]}
variables:
  x1: {domain: bit}
  x2: {domain: bit}
  x3: {domain: bit}
  x4: {domain: bit}
constraints:
  x1_x2: {type: extensional, variables: [x1, x2], values: {1: 0 0, 2: 0 1 | 1 0, 0: 1 1}}
  x1_x3: {type: extensional, variables: [x1, x3], values: {1: 0 0, 2: 0 1 | 1 0, 0: 1 1}}
  x2_x3: {type: extensional, variables: [x2, x3], values: {1: 0 0, 2: 0 1 | 1 0, 0: 1 1}}
  x2_x4: {type: extensional, variables: [x2, x4], values: {1: 0 0, 2: 0 1 | 1 0, 0: 1 1}}
