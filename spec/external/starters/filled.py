# Every function of the Python starter, from the NumPy example. The test puts this into adapter.py.
import numpy_adapter as example

ar = lambda phi, variance=1: {"kind": "ar", "phi": phi, "variance": variance}
working = lambda phi1, phi2, variance=1: {"kind": "separable", "axis1": ar(phi1, variance), "axis2": ar(phi2)}
grids = lambda X: [X[:, :, j] for j in range(X.shape[2])]

lse = lambda y, X: example.estimate(y, grids(X))["beta"]
glse = lambda y, X, model: example.estimate(y, grids(X), model)["beta"][:, None]
pbe = lambda y, X, phi1, phi2: glse(y, X, working(phi1, phi2))
feasible_pbe = lambda y, X, p, q: tuple(example.feasible_pbe(y, grids(X), [p, q]).values())
standard_errors = lambda y, X, model: example.standard_errors(y, grids(X), model)
log_likelihood = lambda y, X, model, restricted: example.log_likelihood(y, grids(X), model, restricted)["value"]
reml = lambda y, X, p, q: example.reml(y, grids(X), [p, q])
simulate = lambda *given: example.simulate(*given)["grids"]
predict = lambda y, X, model, t1, t2, noise: example.predict(y, grids(X), model, np.column_stack([t1, t2]) + 1, noise)
covariance = example.covariance
spectral_density = lambda model, l1, l2: example.density(model, np.column_stack([l1, l2]))
sample_autocovariance = example.autocovariance
yule_walker = lambda grid, p, q: example.yule_walker(grid, [p, q])
ar_precision = lambda phi, variance, n: np.linalg.inv(example.axis_matrix(ar(phi, variance), n))
kronecker_solve = lambda grid, *parts: example.kronecker_solve(working(*parts), grid)["grid"]
prediction_coefficients = lambda phi, n, m: example.prediction_coefficients(ar(phi), n, m)["values"]


def exact_covariance(estimator, X, model, phi1, phi2):
    return example.exact_covariance(estimator, grids(X), model, working(phi1, phi2))["matrix"]


def asymptotic_covariance(estimator, frequencies, masses, model, phi1, phi2):
    atoms = [{"lambda": at, "mass": mass} for at, mass in zip(frequencies, masses)]
    return example.asymptotic_covariance(estimator, atoms, model, working(phi1, phi2))["matrix"]
