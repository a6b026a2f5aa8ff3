import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.signals import simulated_model
from volition_models.errors import VolitionError
from volition_models.model import Model


def rewritten(header=None, **arrays):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(simulated_model().to_bytes())) as old, zipfile.ZipFile(file, "w") as new:
        for member in old.namelist():
            data = old.read(member)
            if member == "header.json":
                data = json.dumps(json.loads(data) | (header or {}))
            elif member[:-4] in arrays:
                np.save(buffer := io.BytesIO(), arrays[member[:-4]])
                data = buffer.getvalue()
            new.writestr(member, data)
    return file.getvalue()


def test_a_model_survives_its_file_and_numpy_can_open_it():
    model = simulated_model()
    assert Model.from_bytes(model.to_bytes()).to_bytes() == model.to_bytes()
    with np.load(io.BytesIO(model.to_bytes()), allow_pickle=False) as arrays:
        np.testing.assert_array_equal(arrays["hidden_weights"], model.weights["hidden_weights"])


@given(st.data())
def test_a_damaged_file_is_refused_or_unchanged(data):
    good = simulated_model().to_bytes()
    damaged = bytearray(good)
    damaged[data.draw(st.integers(0, len(good) - 1))] ^= data.draw(st.integers(1, 255))
    try:
        model = Model.from_bytes(bytes(damaged))
    except VolitionError:
        return
    assert model.to_bytes() == good


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"header": {"version": 2}}, "newer Volition"),
        ({"header": {"revision": 99}}, "newer than this"),
        ({"mean": np.zeros(3)}, "damaged"),
        ({"mean": np.full(14, np.nan)}, "damaged"),
        ({"scale": np.zeros(14)}, "damaged"),
        ({"mean": np.array([{"a": "pickle"}])}, "damaged"),
    ],
)
def test_an_unusable_file_is_refused(changes, message):
    with pytest.raises(VolitionError, match=message):
        Model.from_bytes(rewritten(**changes))
