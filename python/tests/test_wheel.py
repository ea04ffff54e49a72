import os
import shutil
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path

PYTHON = Path(__file__).resolve().parents[1]


@unittest.skipIf(sys.version_info < (3, 11) or sys.platform != "linux", "the backend needs tomllib, and this wheel is Linux's")
class Wheel(unittest.TestCase):
    def test_it_runs_with_nothing_on_the_path(self):
        with tempfile.TemporaryDirectory() as folder:
            name = subprocess.check_output([sys.executable, PYTHON / "backend.py", folder, shutil.which("adopt"), "linux/amd64"], text=True).strip()
            self.assertRegex(name, r"^adopt_dcop-[^-]+-py3-none-manylinux[^-]+\.whl$")
            with zipfile.ZipFile(Path(folder, name)) as wheel:
                for entry in wheel.infolist():
                    os.chmod(wheel.extract(entry, folder), entry.external_attr >> 16)
            for arguments, wanted in ([PYTHON.parent / "examples/depot.py"], "optimal 38"), (["-m", "adopt", "version"], "adopt version"):
                printed = subprocess.check_output([sys.executable, *arguments], cwd=folder, env={"PATH": "", "PYTHONPATH": folder}, text=True)
                self.assertIn(wanted, printed)
