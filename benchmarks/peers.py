"""Running a peer in an environment of its own, since its pins would hold back ours."""

import subprocess
import sys
from pathlib import Path

_UV = Path(__file__).parents[1] / ".tools/bin/uv"


def run_with(requirement: str, program: str, given: str) -> str:
    """Run Python source with one package installed, and return what it prints."""
    options = ["--quiet", "--isolated", "--no-project", "--python", sys.executable]
    command = [_UV, "run", *options, "--with", requirement, "python", "-c", program]
    return subprocess.run(
        command, input=given, check=True, stdout=subprocess.PIPE, text=True
    ).stdout
