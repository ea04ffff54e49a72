name: harbour sensors
description: |
  Six radars watch a harbour. Each can follow one vessel within its range, or sleep to save its battery.
  It takes two radars to fix a vessel's position. The total is the worth of the tracked vessels, less the power used.
objective: max

domains:
  west:
    values: [sleep, ferry, yacht]
  middle:
    values: [sleep, ferry, tanker, yacht]
  east:
    values: [sleep, tanker, trawler]

variables:
  lighthouse:
    domain: west
    cost_function: 0 if lighthouse == 'sleep' else -1
  marina:
    domain: west
    cost_function: 0 if marina == 'sleep' else -2.5
  pier:
    domain: middle
    cost_function: 0 if pier == 'sleep' else -1
  buoy:
    domain: middle
    cost_function: 0 if buoy == 'sleep' else -4
  crane:
    domain: east
    cost_function: 0 if crane == 'sleep' else -1
  breakwater:
    domain: east
    cost_function: 0 if breakwater == 'sleep' else -1.5

constraints:
  ferry_tracked:
    type: intention
    function: 10 if [lighthouse, marina, pier, buoy].count('ferry') >= 2 else 0

  yacht_tracked:
    type: intention
    function: 4 if [lighthouse, marina, pier, buoy].count('yacht') >= 2 else 0

  tanker_tracked:
    type: intention
    function: |
      watching = [pier, buoy, crane, breakwater].count('tanker')
      if watching >= 3:
          return 14    # a third radar sharpens the fix
      if watching == 2:
          return 12
      return 0

  trawler_tracked:
    type: extensional
    variables: [crane, breakwater]
    values:
      6: trawler trawler

agents:
  west_station:
    variables: [lighthouse, marina]
  middle_station:
    variables: [pier, buoy]
  east_station:
    variables: [crane, breakwater]
