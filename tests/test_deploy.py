"""The Makefile and the pins, as a laptop meets them."""

import shutil
import subprocess
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_finds_its_tools_in_a_path_with_a_space(tmp_path):
    clone = tmp_path / "My Documents"
    for name in ("pyproject.toml", "deploy/constraints.txt", "client_pwa/package-lock.json"):
        (clone / name).parent.mkdir(parents=True, exist_ok=True)
        (clone / name).touch()
    for name in ("client_pwa/node_modules", "shared/locales", "shared/contract", ".venv/bin"):
        (clone / name).mkdir(parents=True)
    for tool in ("uv", "npm", "fieldtally"):
        (clone / ".venv/bin" / tool).write_text(f'#!/bin/sh\necho "ran {tool} $*"\n')
        (clone / ".venv/bin" / tool).chmod(0o755)

    made = subprocess.check_output(["make", "-f", ROOT / "Makefile", "demo"], cwd=clone, text=True)

    assert "ran npm ci --include=dev" in made
    assert "ran fieldtally demo" in made


@pytest.mark.parametrize(("name", "first_without"), [("cryptography", "49"), ("zeroconf", "0.149")])
def test_intel_macs_are_pinned_to_releases_that_have_wheels(name, first_without):
    mac = {"sys_platform": "darwin", "platform_machine": "x86_64"}
    pins = map(Requirement, (ROOT / "deploy/constraints.txt").read_text().splitlines())
    [pin] = [p for p in pins if p.name == name and (not p.marker or p.marker.evaluate(mac))]
    [exact] = pin.specifier
    assert exact.version in Requirement(f"{name}<{first_without}").specifier
