import itertools
import math

import networkx
import numpy as np
import pytest
import sympy
from sympy.combinatorics import Permutation

from reptomo import Partition
from reptomo import combinatorics as cb


def test_partition_is_its_tuple_without_zeros():
    lam = Partition([np.int64(3), sympy.Integer(1), 0])
    assert lam == (3, 1) and {(3, 1): "found"}[lam] == "found"
    assert all(type(part) is int for part in lam)
    assert Partition([0, 0]) == Partition() == ()


@pytest.mark.parametrize("n", range(11))
def test_partitions_match_sympy(n):
    every = [
        tuple(sorted(sympy.flatten([k] * m for k, m in p.items()), reverse=True))
        for p in sympy.utilities.iterables.partitions(n)
    ]
    for rows, largest in itertools.product([0, 1, 2, 3, 11], repeat=2):
        expected = sorted((p for p in every if len(p) <= rows and max(p, default=0) <= largest), reverse=True)
        assert list(cb.partitions(n, rows, largest)) == expected
        assert cb.count_partitions(n, rows) == sum(len(p) <= rows for p in every)
    assert sum(math.factorial(n) // lam.centralizer_size() for lam in cb.partitions(n)) == math.factorial(n)
    for lam in cb.partitions(n):
        assert sorted(lam.conjugate().cells()) == sorted((j, i) for i, j in lam.cells())
        assert len(lam.with_box_added()) == len(lam.with_box_removed()) + 1
        assert all(lam in larger.with_box_removed() for larger in lam.with_box_added())


def fillings(lam, words):
    ends = list(itertools.pairwise(itertools.accumulate(lam, initial=0)))
    tableaux = (tuple(word[a:b] for a, b in ends) for word in words)
    return {
        t
        for t in tableaux
        if all(list(row) == sorted(row) for row in t) and all(t[i - 1][j] < t[i][j] for i, j in lam.cells() if i)
    }


@pytest.mark.parametrize("lam", [lam for n in range(6) for lam in cb.partitions(n)], ids=str)
def test_tableaux_match_brute_force(lam):
    standard = list(cb.standard_tableaux(lam))
    assert set(standard) == fillings(lam, itertools.permutations(range(lam.size)))
    assert len(standard) * math.prod(itertools.chain(*lam.hook_lengths())) == math.factorial(lam.size)
    assert all(t.is_standard() for t in standard)
    for d in range(4):
        tableaux, patterns = list(cb.semistandard_tableaux(lam, d)), list(cb.gt_patterns(lam, d))
        assert sorted(tableaux) == sorted(fillings(lam, itertools.product(range(d), repeat=lam.size)))
        assert patterns == sorted(patterns, reverse=True) == [cb.GTPattern.from_tableau(t, d) for t in tableaux]
        assert [p.weight for p in patterns] == [t.content(d) for t in tableaux]


def test_patterns_of_huge_negative_weights():
    big = -(10**30)
    assert [p.weight for p in cb.gt_patterns((big + 1, big), 2)] == [(big + 1, big), (big, big + 1)]


@pytest.mark.parametrize(("L", "d"), list(itertools.product(range(7), range(5))))
def test_occupations_by_boxes(L, d):
    for n in range(12):
        expected = [k for k in itertools.combinations(range(L), d) if sum(k) - math.comb(d, 2) == n]
        assert list(cb.occupations(L, d, boxes=n)) == expected


def test_young_lattice_paths_count_tableaux():
    graph = cb.young_lattice(6)
    assert sum(len(list(networkx.all_simple_paths(graph, (), lam))) ** 2 for lam in cb.partitions(6)) == 720
    assert len(cb.young_lattice(100, 3, 4)) == math.comb(7, 3)
    assert list(cb.young_lattice(0)) == [()]
    assert graph.edges[(2,), (2, 1)]["row"] == 1


@pytest.mark.parametrize("n", [1, 2, 7])
def test_permutations_match_sympy(n):
    rng = np.random.default_rng(n)
    for _ in range(20):
        s, t = rng.permutation(n).tolist(), rng.permutation(n).tolist()
        assert list(cb.compose(s, t)) == (Permutation(t) * Permutation(s)).array_form
        assert list(cb.inverse(s)) == (~Permutation(s)).array_form
        assert cb.sign(s) == Permutation(s).signature()
        assert sorted(cb.cycle_type(s)) == sorted(map(len, Permutation(s).full_cyclic_form))
