import re
import tomllib
from pathlib import Path

import sinrpower as sp

ROOT = Path(__file__).resolve().parents[1]


def test_the_package_and_the_cpp_library_have_one_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    library = re.search(r"project\(sinrpower VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
    assert sp.__version__ == project["version"] == library[1]
