# The port chooses the day on which it loads each order.
# Days run from Monday (1) to Saturday (6), and costs are in euros.
name: timber-exports
objective: min
part: {name: port, count: 3, variables: [load_beams, load_decking, load_pallets]}
domains:
  day: {values: [1, 2, 3, 4, 5, 6]}
variables:
  haul_beams: {domain: day}
  haul_decking: {domain: day}
  haul_pallets: {domain: day}
  load_beams: {domain: day}
  load_decking: {domain: day}
  load_pallets: {domain: day}
constraints:
  # The port's own. The ship for the decking sails on Wednesday, the heavy crane is serviced on Thursday,
  # and a gang on Saturday costs extra.
  ship_waits:
    type: intention
    function: 450 * (load_decking - 3) if load_decking > 3 else 0
  mobile_crane:
    type: intention
    function: 520 if load_beams == 4 else 0
  saturday_gang:
    type: intention
    function: 300 if max(load_beams, load_decking, load_pallets) == 6 else 0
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
  # Shared by all three: the town has six casual hands on Wednesday. Only the port knows how many its own work takes.
  wednesday_hands:
    type: sum
    among: [sawmill, haulier, port]
    terms: {load_beams: {3: 4}, load_decking: {3: 2}, load_pallets: {3: 2}}
    at_most: 6
