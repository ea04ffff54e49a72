name: team meetings
description: |
  Five meetings need an hour each on one day. Nobody can be in two at once, the design review must follow the
  planning, and each organiser has wishes of their own. The cost is the total inconvenience.
objective: min

domains:
  hour:
    values: [9, 10, 11, 13, 14]

variables:
  standup:
    domain: hour
    cost_function: standup - 9                    # the earlier the better
  planning:
    domain: hour
    cost_function: 0 if planning < 12 else 3      # in the morning
  design_review:
    domain: hour
    cost_function: abs(design_review - 10)        # near 10 o'clock
  customer_call:
    domain: hour
  interview:
    domain: hour

constraints:
  engineers_attend_one_at_a_time:
    type: intention
    function: 0 if len({standup, planning, design_review}) == 3 else float('inf')

  product_manager_attends_one_at_a_time:
    type: intention
    function: 0 if len({planning, design_review, customer_call}) == 3 else float('inf')

  team_lead_attends_one_at_a_time:
    type: intention
    function: 0 if len({standup, design_review, interview}) == 3 else float('inf')

  review_follows_planning:
    type: intention
    function: 0 if design_review > planning else float('inf')

  customer_availability:
    type: extensional
    variables: customer_call
    default: .inf
    values:
      0: 10
      1: 11
      4: 14

  candidate_availability:
    type: extensional
    variables: interview
    default: .inf
    values:
      0: 9 | 11
      2: 13

agents:
  engineering:
    variables: [standup, design_review]
  product:
    variables: [planning, customer_call]
  recruiting:
    variables: [interview]
