"""The paper's bounds on the competitive ratio.

They hold in expectation, and against any fixed solution: `opt` is that solution's cost, and the
errors are distances to its centers. Where the paper gives no constants, the function's name ends
in `_growth`: its value is a rate of growth, and cannot be compared with a measured ratio.
"""

import math


def theorem_1(n: int, eta_inf: float, opt: float) -> float:
    """Bound the ratio of MIN of PredOFL and the paired algorithm: 9 n eta_inf / OPT + 6.

    Args:
        n: The number of demands.
        eta_inf: The largest distance from a prediction to its center.
        opt: The cost of the solution to compare with.

    Returns:
        An upper bound on the algorithm's expected cost divided by `opt`.

    Example:
        >>> from algorithms.bounds import theorem_1
        >>> theorem_1(n=1000, eta_inf=0.1, opt=50.0)
        24.0
    """
    return 3 * theorem_3(n, eta_inf, opt)


def theorem_1_growth(n: int, eta_1: float, eta_inf: float, opt: float) -> float:
    """Give the rate at which the ratio of MIN of PredOFL and the paired algorithm grows.

    The rate is log(x) / log(log(x) / beta), with x = min(n eta_inf / OPT, n) and
    beta = min(eta_1 / OPT, 1). A denominator under 1 is taken as 1.

    Args:
        n: The number of demands.
        eta_1: The total distance from the predictions to their centers.
        eta_inf: The largest distance from a prediction to its center.
        opt: The cost of the solution to compare with.

    Returns:
        The upper bound of Theorem 1 without its unknown constant factor.

    Raises:
        ValueError: Unless eta_1 >= eta_inf > OPT / n.

    Example:
        >>> from algorithms.bounds import theorem_1_growth
        >>> round(theorem_1_growth(n=10**6, eta_1=500.0, eta_inf=200.0, opt=100.0), 2)
        5.26
    """
    if not eta_1 >= eta_inf > opt / n:
        raise ValueError("Theorem 1 needs eta_1 >= eta_inf > OPT / n")
    return _growth_rate(spread=min(n * eta_inf / opt, n), beta=min(eta_1 / opt, 1))


def theorem_3(n: int, eta_inf: float, opt: float) -> float:
    """Bound the ratio of PredOFL by its largest prediction error: 3 n eta_inf / OPT + 2.

    Args:
        n: The number of demands.
        eta_inf: The largest distance from a prediction to its center.
        opt: The cost of the solution to compare with.

    Returns:
        An upper bound on PredOFL's expected cost divided by `opt`.

    Example:
        >>> from algorithms.bounds import theorem_3
        >>> theorem_3(n=1000, eta_inf=0.1, opt=50.0)
        8.0
    """
    return 3 * n * eta_inf / opt + 2


def theorem_4_growth(n: int, eta_1: float, eta_inf: float, opt: float) -> float:
    """Give the rate at which the ratio of PredOFL grows.

    The rate is log(x) / log(log(x) / beta), with x = n eta_inf / OPT and beta = eta_1 / OPT. A
    denominator under 1 is taken as 1.

    Args:
        n: The number of demands.
        eta_1: The total distance from the predictions to their centers.
        eta_inf: The largest distance from a prediction to its center.
        opt: The cost of the solution to compare with.

    Returns:
        The upper bound of Theorem 4 without its unknown constant factor.

    Raises:
        ValueError: Unless OPT >= eta_1 >= eta_inf > OPT / n.

    Example:
        >>> from algorithms.bounds import theorem_4_growth
        >>> round(theorem_4_growth(n=10**6, eta_1=20.0, eta_inf=2.0, opt=100.0), 2)
        2.54
    """
    if not opt >= eta_1 >= eta_inf > opt / n:
        raise ValueError("Theorem 4 needs OPT >= eta_1 >= eta_inf > OPT / n")
    return _growth_rate(spread=n * eta_inf / opt, beta=eta_1 / opt)


def theorem_6_growth(n: int, alpha: float, beta: float) -> float:
    """Give the rate at which the ratio of every algorithm must grow on the worst instances.

    The rate is log(x) / log(log(x) / beta), with x = alpha n. A denominator under 1 is taken as 1.

    Args:
        n: The number of demands.
        alpha: The largest prediction error as a share of the optimum, eta_inf / OPT.
        beta: About the total prediction error as a share of the optimum, eta_1 / OPT.

    Returns:
        The lower bound of Theorem 6 without its unknown constant factor.

    Raises:
        ValueError: Unless 27 / n < alpha < beta / 3 <= 1/3.

    Example:
        >>> from algorithms.bounds import theorem_6_growth
        >>> round(theorem_6_growth(n=10**6, alpha=0.01, beta=0.5), 2)
        3.16
    """
    if not 27 / n < alpha < beta / 3 <= 1 / 3:
        raise ValueError("Theorem 6 needs 27 / n < alpha < beta / 3 <= 1/3")
    return _growth_rate(spread=alpha * n, beta=beta)


def corollary_2(n: int, eta_1: float, eta_inf: float, opt: float, opening_cost: float) -> float:
    """Bound the ratio of PredOFL by both its total and its largest prediction error.

    The bound is (2 (l + 1) k f + Asg + 2 OPT + (2 m + 1) eta_1) / OPT, for the best integers
    m, l >= 2 with m ** l >= n eta_inf / OPT. The solution pays k f to open its k facilities, and
    Asg to assign the demands.

    Args:
        n: The number of demands.
        eta_1: The total distance from the predictions to their centers.
        eta_inf: The largest distance from a prediction to its center.
        opt: The cost of the solution to compare with.
        opening_cost: The part of `opt` that opens facilities, k f.

    Returns:
        An upper bound on PredOFL's expected cost divided by `opt`.

    Example:
        >>> from algorithms.bounds import corollary_2
        >>> corollary_2(n=1000, eta_1=10.0, eta_inf=0.8, opt=100.0, opening_cost=30.0)
        5.2
    """
    spread = n * eta_inf / opt
    # With this many levels m is 2 already, so more could only cost more.
    max_levels = max(2, math.ceil(math.log2(max(spread, 1))))
    least_phase_cost = min(
        2 * (levels + 1) * opening_cost + (2 * base(spread, levels) + 1) * eta_1
        for levels in range(2, max_levels + 1)
    )
    assignment_cost = opt - opening_cost
    return (least_phase_cost + assignment_cost + 2 * opt) / opt


def base(spread: float, levels: int) -> int:
    """Return the least integer m >= 2 with m ** levels >= spread.

    With n eta_inf / OPT as `spread`, that is inequality (5) of the paper.
    """
    m = max(2, math.floor(spread ** (1 / levels)))
    while m**levels < spread:
        m += 1
    return m


def _growth_rate(spread: float, beta: float) -> float:
    # The paper's estimate of Lambert's W holds above e; below it the denominator is taken as 1.
    return math.log(spread) / math.log(max(math.log(spread) / beta, math.e))
