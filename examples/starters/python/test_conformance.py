"""Runs lattice-pbe's exported fixtures on the functions of adapter.py. It needs no Node.

    python3 -m pytest test_conformance.py

Simulated fields are judged only by `lattice-pbe check`, which also says why an answer is wrong.
"""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

# pytest does not put this folder on the path inside a package, or with --import-mode=importlib.
sys.path.insert(0, str(Path(__file__).resolve().parent))

import adapter
from lattice_pbe_glue import Refusal, answer

# Set this once your functions refuse bad input.
TEST_REFUSALS = False

FILES = [
    json.loads(path.read_text(encoding="utf-8"))
    for path in sorted((Path(__file__).parent / "fixtures").glob("*.json"))
    if path.name != "schema.json"
]
CASES = {case["id"]: (file["op"], case) for file in FILES for case in file["cases"]}


def output_of(op, case):
    try:
        return answer(vars(adapter), op, case["input"])
    except NotImplementedError:
        pytest.skip("unsupported")


def test_something_is_tested():
    for op, case in CASES.values():
        try:
            if "expected" in case:
                answer(vars(adapter), op, case["input"])
                return
        except NotImplementedError:
            continue
    pytest.fail("nothing was tested: fill in a function of adapter.py, and keep the fixtures folder here")


@pytest.mark.parametrize("case_id", CASES)
def test_fixture(case_id):
    op, case = CASES[case_id]
    if "error" in case:
        if not TEST_REFUSALS:
            pytest.skip("TEST_REFUSALS is off")
        with pytest.raises(Refusal) as refusal:
            output_of(op, case)
        assert refusal.value.args[0] == case["error"]
        return
    if "expected" not in case:
        pytest.skip("only lattice-pbe check judges simulated fields")
    output = output_of(op, case)
    for name, value in case["expected"].items():
        expected, got = np.array(value, dtype=float), output[name]
        # A matrix of one row or column may come as a vector.
        is_flat = got.ndim < 2 and expected.squeeze().ndim < 2 and got.size == expected.size
        assert got.shape == expected.shape or is_flat, f"{name} has shape {got.shape}, not {expected.shape}"
        got, tolerance = got.reshape(expected.shape), np.broadcast_to(case["tolerance"][name], expected.shape)
        for index in map(tuple, np.argwhere(~(np.abs(got - expected) <= tolerance))):
            pytest.fail(f"{name}{list(map(int, index)) or ''} is {got[index]}, not {expected[index]} +- {tolerance[index]}")
