name: triangle
objective: min
domains:
  colours: {values: [red, blue]}
variables:
  a: {domain: colours}
  b: {domain: colours}
  c: {domain: colours}
constraints:
  ab: {type: intention, function: "5 if a == b else 0"}
  ac: {type: intention, function: "3 if a == c else 0"}
  bc: {type: intention, function: "4 if b == c else 0"}
  wish: {type: intention, function: "2 if c == 'red' else 0"}
