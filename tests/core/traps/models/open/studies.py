"""Capture histories for tests: typed, simulated, or from the reference sets."""

import json
import re
from pathlib import Path

import numpy as np

from fieldtally_core.records.histories import SEXES, Histories

ROOT = Path(__file__).parents[5]
DATA = ROOT / "tests/data/traps"
PUBLIC = ROOT.parent / "shared/reference/traps/public"


def histories_of(caught, group=None, lost=None, groups=SEXES):
    caught = np.asarray(caught, bool)
    return Histories(
        caught,
        np.zeros(len(caught), bool) if lost is None else np.asarray(lost, bool),
        np.zeros(len(caught), int) if group is None else np.asarray(group, int),
        groups,
        tuple(str(occasion + 1) for occasion in range(caught.shape[1])),
    )


def typed(text):
    """From lines such as `0110 3 -1;`: counts of females and males, negative if not released."""
    rows = [
        ([digit == "1" for digit in history], group, int(count) < 0)
        for history, *counts in (record.split() for record in text.split(";") if record.strip())
        for group, count in enumerate(counts)
        for _ in range(abs(int(count)))
    ]
    return histories_of(*zip(*rows, strict=True))


def reference(name):
    """The histories and expected results of a reference set, or None where it is absent."""
    if name == "open_thesis_like":
        folder, expected = DATA, json.loads((DATA / f"{name}.json").read_text())
    elif PUBLIC.is_dir():
        folder = PUBLIC
        expected = json.loads((PUBLIC / "expected.json").read_text())["datasets"][name]
    else:
        return None
    return typed(re.sub(r"/\*.*?\*/", "", (folder / expected["file"]).read_text())), expected


def simulated(seed, animals, intervals, phi=(0.75, 0.65), p=(0.6, 0.5), f=0.3, loss=0.0):
    """So many animals caught from a population with constant rates, given for each sex."""
    generator = np.random.default_rng(seed)
    intervals, phi, p = np.array(intervals, float), np.array(phi), np.array(p)
    survival, growth = phi.mean() ** intervals, (phi.mean() + f) ** intervals
    joining = np.array([1, *(growth.cumprod() / growth * (growth - survival))])
    size = 8 * animals
    joined = generator.choice(len(joining), size, p=joining / joining.sum())
    sex = generator.integers(len(phi), size=size)
    caught = np.zeros((size, len(joining)), bool)
    alive, lost = np.zeros((2, size), bool)
    for now in range(len(joining)):
        if now:
            alive &= generator.random(size) < phi[sex] ** intervals[now - 1]
        alive |= joined == now
        caught[:, now] = alive & (generator.random(size) < p[sex])
        lost |= caught[:, now] & (generator.random(size) < loss)
        alive &= ~lost
    seen = np.flatnonzero(caught.any(axis=1))[:animals]
    return histories_of(caught[seen], sex[seen], lost[seen], SEXES[: len(phi)])
