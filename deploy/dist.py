"""Makes a folder of wheels from which a laptop installs with no internet, Node or compiler."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

_LINUX = ["manylinux2014", *(f"manylinux_2_{glibc}" for glibc in range(17, 29))]
PLATFORMS = {
    "windows": ("x86_64-pc-windows-msvc", ["win_amd64"]),
    "mac-apple": ("aarch64-apple-darwin", ["macosx_12_0_arm64"]),
    "mac-intel": ("x86_64-apple-darwin", ["macosx_12_0_x86_64"]),
    "linux": ("x86_64-manylinux_2_28", [f"{tag}_x86_64" for tag in _LINUX]),
    "linux-arm": ("aarch64-manylinux_2_28", [f"{tag}_aarch64" for tag in _LINUX]),
}
"""Each as uv names it, and the wheel tags that pip may take for it."""

_INSTRUCTIONS = """Fieldtally for {platform}, with Python {python}. In this folder:

{launcher} -m venv {home}fieldtally-program{end}
{programs}pip{end} install --no-index --find-links . fieldtally
{programs}fieldtally{end} serve --lan --data {home}fieldtally-data{end}
"""


def pinned(platform: str, python: str) -> list[str]:
    """By uv, because pip would choose the dependencies for this machine and not for that one."""
    resolve = ["uv", "pip", "compile", "--quiet", "--no-header", "--no-annotate"]
    target = ["--python-platform", PLATFORMS[platform][0], "--python-version", python]
    pins = ["--only-binary", ":all:", "-c", "deploy/constraints.txt", "pyproject.toml"]
    return _run(*resolve, *target, *pins).split()


def instructions(platform: str, python: str) -> str:
    if platform == "windows":
        launcher, home, end = f"py -{python}", '"$HOME\\', '"'
        programs = f"& {home}fieldtally-program\\Scripts\\"
    else:
        launcher, home, end = f"python{python}", "~/", ""
        programs = "~/fieldtally-program/bin/"
    where = "Windows (PowerShell)" if platform == "windows" else platform
    return _INSTRUCTIONS.format(
        platform=where, python=python, launcher=launcher, home=home, end=end, programs=programs
    )


def make(platform: str, python: str) -> Path:
    """The folder appears whole, or not at all."""
    folder = ROOT / "dist" / f"fieldtally-{platform}-python{python}"
    tags = [f"--platform={tag}" for tag in PLATFORMS[platform][1]]
    with tempfile.TemporaryDirectory() as wheels:
        wanted = ["--only-binary=:all:", f"--python-version={python}", *tags]
        _run(
            "pip",
            "download",
            "--quiet",
            "--no-deps",
            "--dest",
            wheels,
            *wanted,
            *pinned(platform, python),
        )
        _run("hatchling", "build", "--target", "wheel", "--directory", wheels)
        Path(wheels, "INSTALL.txt").write_text(instructions(platform, python))
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(wheels, folder)
    folder.chmod(0o755)
    return folder


def _run(tool: str, *arguments: str) -> str:
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": "12.0"}
    command = [sys.executable, "-m", tool, *arguments]
    done = subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}Error: {tool} failed, so no folder was made.")
    return done.stdout


def main() -> None:
    parser = argparse.ArgumentParser("make dist", description=__doc__)
    parser.add_argument("PLATFORM", choices=PLATFORMS)
    parser.add_argument("--python", default="{}.{}".format(*sys.version_info), help="the laptop's")
    given = parser.parse_args()
    print(make(given.PLATFORM, given.python))


if __name__ == "__main__":
    main()
