"""A third opinion, in mpmath at 60 digits: the covariances, densities, solves, estimators and likelihoods.

It speaks the adapter protocol and rounds to the nearest double, so it must match every bit.
With the argument `bessel`, it prints K_nu(x) for each line [nu, x] instead.
"""

import json
import sys
from functools import lru_cache

import mpmath as mp

mp.mp.dps = 60
NEGLIGIBLE = mp.mpf(10) ** -34


def series(term):
    """term(1), term(2), ... until they are negligible. They must fall steadily."""
    terms = [term(1)]
    while terms[-1] > NEGLIGIBLE:
        terms.append(term(len(terms) + 1))
    return enumerate(terms, 1)


@lru_cache(None)
def matern(nu, rho, squared_distance):
    x = 2 * mp.sqrt(mp.mpf(nu) * squared_distance) / rho
    return 2 * (x / 2) ** nu * mp.besselk(nu, x) / mp.gamma(nu) if x else mp.mpf(1)


@lru_cache(None)
def ar_covariances(phi):
    """For unit innovations, at lags 0 to 250."""
    system = mp.eye(len(phi) + 1)
    for h in range(len(phi) + 1):
        for k, value in enumerate(phi, 1):
            system[h, abs(h - k)] -= value
    gamma = list(mp.lu_solve(system, [1] + [0] * len(phi)))
    while len(gamma) <= 250:
        gamma.append(mp.fdot(phi, gamma[: -len(phi) - 1 : -1]))
    return gamma


def axis_covariance(axis, h):
    if axis["kind"] == "matern":
        return axis["variance"] * matern(axis["nu"], axis["rho"], h * h)
    gamma = ar_covariances(tuple(axis["phi"]))
    return axis["variance"] * gamma[abs(h)] / gamma[0]


def weights(model):
    return {(l, m): mp.mpf(v) for l, row in enumerate(model["theta"]) for m, v in enumerate(row)}


def covariance(model, h1, h2):
    if model["kind"] == "sum":
        return mp.fsum(covariance(term, h1, h2) for term in model["terms"])
    if model["kind"] == "separable":
        return axis_covariance(model["axis1"], h1) * axis_covariance(model["axis2"], h2)
    if model["kind"] == "matern":
        return model["variance"] * matern(model["nu"], model["rho"], h1 * h1 + h2 * h2)
    if model["kind"] == "anisotropic-matern":
        turned = mp.mpc(h1, h2) * mp.expj(-model["angle"])
        squared = (turned.real / model["rho"][0]) ** 2 + (turned.imag / model["rho"][1]) ** 2
        return model["variance"] * matern(model["nu"], 1, squared)
    theta = weights(model)
    products = (v * theta.get((l + h1, m + h2), 0) for (l, m), v in theta.items())
    return model["innovationVariance"] * mp.fsum(products)


def axis_density(axis, frequency):
    frequency = mp.mpf(frequency)
    if axis["kind"] == "matern":
        terms = series(lambda h: matern(axis["nu"], axis["rho"], h * h))
        shape = 1 + 2 * mp.fsum(v * mp.cos(h * frequency) for h, v in terms)
    else:
        transfer = 1 - mp.fsum(v * mp.expj(k * frequency) for k, v in enumerate(axis["phi"], 1))
        shape = 1 / abs(transfer) ** 2 / ar_covariances(tuple(axis["phi"]))[0]
    return axis["variance"] * shape / (2 * mp.pi)


@lru_cache(None)
def half_transform(nu, rho, frequency, h):
    """The density along axis 1 at lag h on axis 2, summed over its aliases: a K of order nu + 1/2."""
    nu = mp.mpf(nu)
    rate = 2 * mp.sqrt(nu) / rho

    def alias(k):
        b = mp.hypot(rate, frequency + 2 * mp.pi * k)
        front = 2 * rate ** (2 * nu) / (mp.sqrt(mp.pi) * mp.gamma(nu))
        return front * (h / (2 * b)) ** (nu + 0.5) * mp.besselk(nu + 0.5, b * h)

    return alias(0) + mp.fsum(v for _, v in series(lambda k: alias(k) + alias(-k)))


def density(model, l1, l2):
    l1, l2 = mp.mpf(l1), mp.mpf(l2)
    if model["kind"] == "sum":
        return mp.fsum(density(term, l1, l2) for term in model["terms"])
    if model["kind"] == "separable":
        return axis_density(model["axis1"], l1) * axis_density(model["axis2"], l2)
    if model["kind"] == "matern":
        terms = series(lambda h: half_transform(model["nu"], model["rho"], abs(l1), h))
        rest = 2 * model["variance"] * mp.fsum(v * mp.cos(h * l2) for h, v in terms)
        return (axis_density(model, l1) + rest) / (2 * mp.pi)
    if model["kind"] == "anisotropic-matern":
        # Half of the lags, out to a Bessel argument of 62.
        (along, across), reach = model["rho"], 31 / model["nu"] ** 0.5
        side, turn = int(reach * max(along, across)), complex(mp.expj(-model["angle"]))
        is_near = lambda z: (z.real / along) ** 2 + (z.imag / across) ** 2 < reach**2
        lags = [(a, b) for a in range(side) for b in range(-side, side) if (a, b) > (0, 0) and is_near(complex(a, b) * turn)]
        rest = mp.fsum(covariance(model, a, b) * mp.cos(a * l1 + b * l2) for a, b in lags)
        return (model["variance"] + 2 * rest) / (2 * mp.pi) ** 2
    transfer = mp.fsum(v * mp.expj(l * l1 + m * l2) for (l, m), v in weights(model).items())
    return model["innovationVariance"] * abs(transfer) ** 2 / (2 * mp.pi) ** 2


def axis_matrix(axis, n):
    return mp.matrix([[axis_covariance(axis, i - j) for j in range(n)] for i in range(n)])


def estimate(y, x, model=None, working=None):
    cells = [(i, j) for i, row in enumerate(y) for j, v in enumerate(row) if v is not None]
    design = weighted = mp.matrix([[grid[i][j] for grid in x] for i, j in cells])
    if model or working:
        at = lru_cache(None)(lambda h1, h2: covariance(model or working, h1, h2))
        sigma = mp.matrix([[at(a - c, b - d) for c, d in cells] for a, b in cells])
        weighted = mp.matrix([list(mp.lu_solve(sigma, design[:, k])) for k in range(len(x))]).T
    response = mp.matrix([y[i][j] for i, j in cells])
    return {"beta": list(mp.lu_solve(weighted.T * design, weighted.T * response))}


def gls_parts(y, x, model):
    """n, X' S^-1 X, r' S^-1 r and log det S, by a Cholesky factor."""
    cells = [(i, j) for i, row in enumerate(y) for j, v in enumerate(row) if v is not None]
    at = lru_cache(None)(lambda h1, h2: covariance(model, h1, h2))
    root, white = [], [[] for _ in range(len(x) + 1)]
    for a, b in cells:
        row = []
        for above, (c, d) in zip(root, cells):
            row.append((at(a - c, b - d) - mp.fdot(row, above)) / above[-1])
        pivot = at(0, 0) - mp.fdot(row, row)
        assert pivot > 0
        for column, grid in zip(white, [*x, y]):
            column.append((grid[a][b] - mp.fdot(row, column)) / mp.sqrt(pivot))
        root.append([*row, mp.sqrt(pivot)])
    log_det = 2 * mp.fsum(mp.log(r[-1]) for r in root)
    if not x:
        return len(cells), mp.eye(1), mp.fdot(white[0], white[0]), log_det
    design, response = mp.matrix(white[:-1]).T, mp.matrix(white[-1])
    information = design.T * design
    residuals = response - design * mp.lu_solve(information, design.T * response)
    return len(cells), information, mp.fdot(residuals, residuals), log_det


def standard_errors(y, x, model):
    n, information, form, _ = gls_parts(y, x, model)
    variance, inverse = form / (n - len(x)), information**-1
    return {"residualVariance": variance, "values": [mp.sqrt(variance * inverse[j, j]) for j in range(len(x))]}


def log_likelihood(y, x, model, restricted):
    n, information, form, log_det = gls_parts(y, x, model)
    extra = mp.log(mp.det(information)) - len(x) * mp.log(2 * mp.pi) if restricted else 0
    return {"value": -(n * mp.log(2 * mp.pi) + log_det + form + extra) / 2}


def reml(y, x, order):
    """Newton's method from white noise, in the coefficients themselves."""

    def profile(phi):
        axis1, axis2 = ({"kind": "ar", "phi": part, "variance": 1} for part in (phi[: order[0]], phi[order[0] :]))
        n, information, form, log_det = gls_parts(y, x, {"kind": "separable", "axis1": axis1, "axis2": axis2})
        deviance = (n - len(x)) * mp.log(form) + log_det + mp.log(mp.det(information))
        return deviance, {"phi1": axis1["phi"], "phi2": axis2["phi"], "variance": form / (n - len(x))}

    count, h = sum(order), mp.mpf(10) ** -18
    point, size = [mp.mpf(0)] * count, count
    while size > 1e-6:
        at = lru_cache(None)(lambda *axes: profile([v + h * axes.count(k) for k, v in enumerate(point)])[0])
        curvature = lambda i, j: (at(*sorted([i, j])) - at(i) - at(j) + at()) / h**2
        hessian = mp.matrix([[curvature(i, j) for j in range(count)] for i in range(count)])
        step = mp.lu_solve(hessian, [(at(i) - at()) / h for i in range(count)])
        size = mp.norm(step)
        point = [v - s * min(1, 0.2 / size) for v, s in zip(point, step)]
    return profile(point)[1]


def predict(y, x, model, cells, noise):
    """By the bordered system of the kriging equations, whose solution is the weights and then the multipliers."""
    seen = [(i, j) for i, row in enumerate(y) for j, v in enumerate(row) if v is not None]
    at = lru_cache(None)(lambda h1, h2: covariance(model, h1, h2))
    side_of = lambda a, b: [at(a - c, b - d) for c, d in seen] + [grid[a][b] for grid in x]
    system = mp.matrix([side_of(*cell) for cell in seen] + [[grid[i][j] for i, j in seen] + [0] * len(x) for grid in x])
    for k in range(len(seen)):
        system[k, k] += noise
    means, variances = [], []
    for t1, t2 in cells:
        side = side_of(t1 - 1, t2 - 1)
        solution = list(mp.lu_solve(system, side))
        means.append(mp.fdot(solution, [y[i][j] for i, j in seen]))
        variances.append(mp.chop((at(0, 0) - mp.fdot(solution, side)) / at(0, 0), 1e-45) * at(0, 0))
    return {"mean": solved(mp.matrix(means).T)[0], "variance": variances}


def yule_walker(grid, order):
    """For a complete grid."""
    mean = mp.fsum(map(mp.fsum, grid)) / (len(grid) * len(grid[0]))
    fit, share = {}, 1
    for name, p, lines in zip(("phi1", "phi2"), order, (list(zip(*grid)), grid)):
        products = lambda h: [(a - mean) * (b - mean) for line in lines for a, b in zip(line, line[h:])]
        c = [mp.fsum(products(h)) / len(products(h)) for h in range(p + 1)]
        system = [[c[abs(i - j)] for j in range(p)] for i in range(p)]
        fit[name] = list(mp.lu_solve(mp.matrix(system), c[1:])) if p else []
        share *= 1 - mp.fdot(fit[name], c[1:]) / c[0]
    return {**fit, "innovationVariance": c[0] * share}


def solved(matrix):
    """Rows of a solution, without the rounding that stands for an exact 0."""
    floor = mp.mnorm(matrix, 1) * mp.mpf(10) ** -45
    return [[v if abs(v) > floor else 0 for v in row] for row in matrix.tolist()]


def kronecker_solve(working, grid):
    z = mp.matrix(grid)
    down, across = axis_matrix(working["axis1"], z.rows), axis_matrix(working["axis2"], z.cols)
    return {"grid": solved(down**-1 * z * across**-1)}


def prediction_coefficients(axis, n, m):
    side = [axis_covariance(axis, m + i) for i in range(n)]
    return {"values": solved(mp.lu_solve(axis_matrix(axis, n), side).T)[0]}


OPS = {
    "covariance": lambda model, lags: {"values": [covariance(model, *h) for h in lags]},
    "spectral-density": lambda model, frequencies: {
        "values": [density(model, *each) for each in frequencies]
    },
    "ar-precision": lambda axis, n: {"matrix": solved(axis_matrix(axis, n) ** -1)},
    "kronecker-solve": kronecker_solve,
    "prediction-coefficients": prediction_coefficients,
    "lse": estimate,
    "glse": estimate,
    "pbe": estimate,
    "yule-walker": yule_walker,
    "standard-errors": standard_errors,
    "log-likelihood": log_likelihood,
    "reml": reml,
    "predict": predict,
}


def nearest(value):
    """Rounding to 140 bits first puts a midpoint between doubles back on it."""
    with mp.workprec(140):
        value = +value
    with mp.workprec(53):
        return float(+value)


for line in sys.stdin:
    request = json.loads(line)
    if sys.argv[1:] == ["bessel"]:
        print(mp.besselk(*request))
    else:
        output = OPS[request["op"]](**request["input"])
        print(json.dumps({"id": request["id"], "output": output}, default=nearest), flush=True)
