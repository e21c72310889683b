import pytest
from scipy import stats

from qnteach import students_t


@pytest.mark.parametrize("freedom", [1, 2, 3, 4, 5, 19, 20, 999, 20_000, 10**6])
def test_the_quantile_agrees_with_scipy(freedom):
    for confidence in (0.01, 0.5, 0.9, 0.95, 0.999, 0.99999):
        expected = stats.t.ppf((1 + confidence) / 2, freedom)
        assert students_t(confidence, freedom) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("confidence", "freedom", "cause"),
    [
        (95, 4, "between 0 and 1"),
        (0.95, 0, "whole number, 1 or more"),
        (0.95, 2.5, "whole number"),
        (0.95, 10**9, "the limit is 1,000,000"),
    ],
)
def test_bad_input_is_named(confidence, freedom, cause):
    with pytest.raises(ValueError, match=cause):
        students_t(confidence, freedom)
