"""Runs the command on the tables that a test gives Python. Build it first: see .ci/run."""

import io
import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]
PROGRAMS = ROOT / "build" / "release" / "bin"


@pytest.fixture
def command(tmp_path):
    def run(*arguments, format="csv"):
        words = []
        for place, argument in enumerate(arguments):
            if isinstance(argument, pd.DataFrame):
                argument.to_csv(tmp_path / f"{place}.csv", index=False)
                argument = f"{place}.csv"
            words.append(str(argument))
        done = subprocess.run(
            [PROGRAMS / "restock", *words, "--format", format], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout) if format == "json" else pd.read_csv(io.StringIO(done.stdout))

    return run


def assert_same(ours, theirs, least):
    """In every column that both have, of which there must be so many."""
    shared = [name for name in ours.columns if name in theirs.columns]
    assert len(shared) >= least and len(ours) == len(theirs)
    for name in shared:
        if ours[name].dtype.kind in "fi":
            np.testing.assert_allclose(ours[name], theirs[name], rtol=1e-9, atol=1e-12, err_msg=name)
        else:
            texts = ours[name].astype(str).replace({"none": "", "NaT": ""})
            assert list(texts) == list(theirs[name].fillna("").astype(str)), name
