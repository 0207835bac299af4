import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def long_frame():
    """Turns an array [algorithm, problem, run] into a long frame with algorithms A, B, ... and problems p1, p2, ..."""

    def build(values):
        k, n, runs = np.shape(values)
        axes = [[chr(65 + i) for i in range(k)], [f"p{i + 1}" for i in range(n)], range(runs)]
        frame = pd.MultiIndex.from_product(axes, names=["algorithm", "problem", "run"]).to_frame(index=False)
        return frame.assign(value=np.ravel(values))

    return build


@pytest.fixture
def wide_frame():
    """Turns a list of values per algorithm into a wide frame."""

    def build(**columns):
        frame = pd.DataFrame(columns)
        return frame.set_axis(pd.Index([f"p{i + 1}" for i in frame.index], name="problem"))

    return build


@pytest.fixture
def shared(request):
    folder = request.config.rootpath.parent / "shared"
    if not (folder / "statistics").is_dir():
        pytest.skip("other people's data, kept in ../shared beside the checkout, is absent")
    return folder
