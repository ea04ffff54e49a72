"""Three firms charge their vans behind one transformer. Each writes only its own model."""

import adopt

FIRMS = {"acme": [4, 3], "bolt": [5], "crux": [2, 2]}  # what each van needs
PRICES = {"evening": 5, "night": 1, "morning": 3}


def model(firm, needs, limit):
    part = adopt.Problem("depot", part=firm)
    vans = [{slot: part.variable(f"{firm}{van}_{slot}", range(4)) for slot in PRICES} for van in range(len(needs))]
    for van, need in zip(vans, needs):
        part.require(sum(van.values()) == need)
        part.add_objective(sum(price * van[slot] for slot, price in PRICES.items()))
    for slot in PRICES:
        part.require(sum(van[slot] for van in vans) <= limit, name=f"power_{slot}", among=FIRMS)
    return part


parts = {firm: model(firm, needs, limit=7) for firm, needs in FIRMS.items()}
plan = adopt.solve(*parts.values())
print(plan.status, plan.cost)

bolt = parts["bolt"]  # its van now leaves before the morning
bolt.require(bolt.variables["bolt0_morning"] == 0, name="leaves_early")
bolt.require(bolt.variables["bolt0_night"] <= 2, name="slow_charger")
plan = adopt.solve(*parts.values(), start_from=plan)
print(plan.status, plan.cost, plan["bolt0_evening"])
