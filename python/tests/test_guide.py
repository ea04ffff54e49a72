import contextlib
import io
import re
import unittest
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]


class Guide(unittest.TestCase):
    def test_it_prints_what_its_comments_say(self):
        blocks = re.findall(r"```python\n(.*?)```", (CHECKOUT / "docs/guides/python.md").read_text(encoding="utf-8"), re.DOTALL)
        code, printed = "".join(blocks), io.StringIO()
        with contextlib.redirect_stdout(printed):
            exec(code, {})
        self.assertEqual(printed.getvalue().splitlines(), re.findall(r"^print\(.*  # (.*)", code, re.MULTILINE))
        example = (CHECKOUT / "examples/depot.py").read_text(encoding="utf-8")
        self.assertIn(re.sub(r"(?m)^(print\(.*)  # .*", r"\1", blocks[-1]), example)
