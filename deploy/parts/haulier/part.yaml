# The haulier chooses the day on which it takes each order from the sawmill to the port.
# Days run from Monday (1) to Saturday (6), and costs are in euros.
name: timber-exports
objective: min
part: {name: haulier, count: 3, variables: [haul_beams, haul_decking, haul_pallets]}
domains:
  day: {values: [1, 2, 3, 4, 5, 6]}
variables:
  cut_beams: {domain: day}
  cut_decking: {domain: day}
  cut_pallets: {domain: day}
  haul_beams: {domain: day}
  haul_decking: {domain: day}
  haul_pallets: {domain: day}
  load_beams: {domain: day}
  load_decking: {domain: day}
  load_pallets: {domain: day}
constraints:
  # The haulier's own. Decking and pallets fit on one truck, beams need their own, and Wednesday is busy.
  second_trip:
    type: intention
    function: 0 if haul_decking == haul_pallets else 260
  hired_truck:
    type: intention
    function: 340 if haul_beams == haul_decking or haul_beams == haul_pallets else 0
  long_trailer:
    type: intention
    function: 120 if haul_beams == 3 else 0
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
  # Agreed by the haulier and the port: customs takes a day, and each further day on the quay costs 65.
  quay_beams:
    type: intention
    function: 65 * (load_beams - haul_beams - 1) if load_beams > haul_beams else float('inf')
  quay_decking:
    type: intention
    function: 65 * (load_decking - haul_decking - 1) if load_decking > haul_decking else float('inf')
  quay_pallets:
    type: intention
    function: 65 * (load_pallets - haul_pallets - 1) if load_pallets > haul_pallets else float('inf')
  # Shared by all three: the town has six casual hands on Wednesday. Only the haulier knows how many its own work takes.
  wednesday_hands:
    type: sum
    among: [sawmill, haulier, port]
    terms: {haul_beams: {3: 2}, haul_decking: {3: 1}, haul_pallets: {3: 1}}
    at_most: 6
