import socket
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import adopt

PATIENCE = 120


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


def crates(gain, limit=3, part=None):
    problem = adopt.Problem("van", objective="max", part=part)
    count = problem.variable(part or "crates", range(3))
    problem.require(count <= limit, name="van", among=part and ["acme", "bolt"])
    problem.add_objective(gain * count)
    return problem


class Clients(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def start(self, address, *arguments):
        """Returns once the process listens on the address."""
        process = subprocess.Popen(["adopt", *arguments], cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        host, port = address.split(":")
        while process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex((host, int(port))) == 0:
                    return
            time.sleep(0.01)
        self.fail(f"adopt {arguments} has ended")

    def test_a_service_plans_again_after_a_change(self):
        address = free_address()
        self.start(address, "serve", "--listen", address, "--data", "plans")
        service = adopt.Service("http://" + address)
        self.assertEqual(service.plan("van", service.put("van", crates(5), timeout=60), wait=PATIENCE).cost, 10)
        version = service.patch("van", {"constraints": {"van": {"at_most": 1}}}, if_version=1)
        plan = service.plan("van", version, wait=PATIENCE)
        self.assertEqual((plan.version, plan.cost, plan["crates"]), (2, 5, 1))
        self.assertIn("crates", plan._repr_html_())
        self.assertEqual(service.get("van").solve().cost, 5)
        self.assertIn("van", str(service.problems()))
        self.assertIsInstance(next(service.events("van"))[1], dict)
        with self.assertRaisesRegex(adopt.ServiceError, '"van".*nobody'):
            service.patch("van", {"constraints": {"van": {"terms": {"nobody": 1}}}})
        service.delete("van")
        with self.assertRaises(adopt.ServiceError) as refusal:
            service.plan("van")
        self.assertEqual(refusal.exception.status, 404)

    def test_an_owner_changes_its_part(self):
        first, api = free_address(), free_address()
        crates(5, part="acme").save(self.folder / "acme.yaml")
        crates(4, part="bolt").save(self.folder / "bolt.yaml")
        self.start(api, "node", "--listen", first, "--part", "acme.yaml", "--api", api)
        second = free_address()
        self.start(second, "node", "--listen", second, "--join", first, "--part", "bolt.yaml")
        planner = free_address()
        self.start(planner, "serve", "--listen", planner, "--data", "plans", "--cluster", f"{first},{second}")
        node = adopt.Node(api)
        self.assertEqual(node.plan(1, wait=PATIENCE).assignment, {"acme": 2})
        self.assertEqual(node.plan(node.put(crates(3, part="acme")), wait=PATIENCE).assignment, {"acme": 1})
        never = {"type": "sum", "terms": {"acme": 1}, "at_most": 0}
        self.assertEqual(node.plan(node.patch({"constraints": {"never": never}}), wait=PATIENCE).assignment, {"acme": 0})
