from collections import Counter

import pytest

from .support.differential import check_seed


@pytest.mark.parametrize("first", range(0, 400, 20))
def test_random_programs(first):
    counts = sum(map(check_seed, range(first, first + 20)), Counter())
    assert counts["applications"] and counts["failed calls on small hosts"]
