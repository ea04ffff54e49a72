# The sawmill chooses the day on which it cuts each of three export orders.
# Days run from Monday (1) to Saturday (6), and costs are in euros.
name: timber-exports
objective: min
part: {name: sawmill, count: 3, variables: [cut_beams, cut_decking, cut_pallets]}
domains:
  day: {values: [1, 2, 3, 4, 5, 6]}
variables:
  cut_beams: {domain: day}
  cut_decking: {domain: day}
  cut_pallets: {domain: day}
  haul_beams: {domain: day}
  haul_decking: {domain: day}
  haul_pallets: {domain: day}
constraints:
  # The sawmill's own. It has one saw line, the long logs come on Wednesday, and Thursday is overtime.
  one_line:
    type: intention
    function: 0 if cut_beams != cut_decking and cut_beams != cut_pallets and cut_decking != cut_pallets else float('inf')
  logs_bought_early:
    type: intention
    function: 380 if cut_beams < 3 else 0
  overtime:
    type: intention
    function: 210 if cut_beams == 4 or cut_decking == 4 or cut_pallets == 4 else 0
  blade_change:
    type: intention
    function: 0 if abs(cut_decking - cut_pallets) == 1 else 90
  # Agreed by the sawmill and the haulier: timber leaves once it is cut, and a night in the yard costs 40.
  yard_beams:
    type: intention
    function: 40 * (haul_beams - cut_beams) if haul_beams >= cut_beams else float('inf')
  yard_decking:
    type: intention
    function: 40 * (haul_decking - cut_decking) if haul_decking >= cut_decking else float('inf')
  yard_pallets:
    type: intention
    function: 40 * (haul_pallets - cut_pallets) if haul_pallets >= cut_pallets else float('inf')
  # Shared by all three: the town has six casual hands on Wednesday. Only the sawmill knows how many its own work takes.
  wednesday_hands:
    type: sum
    among: [sawmill, haulier, port]
    terms: {cut_beams: {3: 3}, cut_decking: {3: 1}, cut_pallets: {3: 1}}
    at_most: 6
