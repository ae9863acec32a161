"""The quick array idioms agree with the numpy calls that they stand for."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as hnp

from units.core.arrays import anywhere, everywhere, stack


@given(hnp.mutually_broadcastable_shapes(num_shapes=4, max_dims=3, max_side=3, min_side=0))
def test_stack_broadcasts(shapes):
    rows = [1.5, *(np.arange(np.prod(shape)).reshape(shape) for shape in shapes.input_shapes)]
    np.testing.assert_array_equal(stack(rows), np.array(np.broadcast_arrays(*rows)), strict=True)


@given(hnp.arrays(float, hnp.array_shapes(min_dims=0, min_side=0), elements=st.sampled_from([0.0, -0.0, 2.0, np.nan])))
def test_anywhere_and_everywhere(values):
    for form in (values, values != 0, values.tolist()):
        assert (anywhere(form), everywhere(form)) == (np.any(form), np.all(form))
