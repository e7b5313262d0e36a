% Your functions, for lattice-pbe to check. Fill in those that you have, and leave the rest.
%
%   lattice-pbe check --suite standard --edition 2 --skip refusals -- octave-cli --quiet --no-history adapter.m
%
% y      a rows x cols matrix, with NaN at a missing cell. Axis 1 runs down the rows.
% X      rows x cols x p, so reshape(X, [], p) goes with y(:). No intercept is added.
%        For predict and log_likelihood p may be 0, and the mean is then known to be zero.
% model  a struct with a "kind", and that kind's fields:
%          "separable"  axis1, axis2: each is "ar" (phi, variance) or "matern"
%          "matern"     nu, rho, variance; the Bessel argument is 2 sqrt(nu) distance / rho
%          "anisotropic-matern"  nu, rho (along, across), angle (radians from axis 1 toward axis 2), variance
%          "ma"         theta (a matrix), innovationVariance
%          "sum"        terms: a cell array of models, whose covariances add
% A variance is the marginal one, and z(t) = phi(1) z(t - 1) + ... + noise. An empty phi is white noise.
% innovation_variance(phi, variance) gives the variance of that noise, and marginal_variance(phi, innovation) goes back.
% Vectors arrive as columns.
%
% Call unsupported() for input that your code does not take, such as a kind of model or a missing
% cell. To test your checks of bad input too, drop --skip refusals, and call refuse(code) with
% "invalid-input", "non-stationary" or "rank-deficient". docs/protocol.md in the lattice-pbe package
% defines each op.
1; % A script must not begin with a function.

% Least squares: beta, of length p.
function beta = lse(y, X)
  unsupported();
end

% GLS under AR(phi1) down the rows times AR(phi2) along them: beta.
function beta = pbe(y, X, phi1, phi2)
  unsupported();
end

% GLS under the model: beta.
function beta = glse(y, X, model)
  unsupported();
end

% The LSE, Yule-Walker on its residuals, then the PBE: [beta, phi1, phi2].
function [beta, phi1, phi2] = feasible_pbe(y, X, order1, order2)
  unsupported();
end

% [values, residualVariance]: s^2 = r' Sigma^-1 r / (n - p) is the second, and the first
% holds the roots of the diagonal of s^2 (X' Sigma^-1 X)^-1.
function [values, residualVariance] = standard_errors(y, X, model)
  unsupported();
end

% -(n log 2 pi + log det Sigma + r' Sigma^-1 r) / 2, with Sigma as given. If restricted,
% n - p replaces n, and log det X' Sigma^-1 X joins the sum.
function value = log_likelihood(y, X, model, restricted)
  unsupported();
end

% The maximum of the restricted likelihood over AR x AR models: [phi1, phi2, variance].
function [phi1, phi2, variance] = reml(y, X, order1, order2)
  unsupported();
end

% Independent Gaussian fields of mean zero, as an array of shape rows x cols x draws.
function grids = simulate(model, rows, cols, draws, seed)
  unsupported();
end

% Universal kriging at the cells y(t1(k), t2(k)): [means, variances]. noise is the variance
% of a measurement error in y, and no part of what is predicted.
function [means, variances] = predict(y, X, model, t1, t2, noise)
  unsupported();
end

% The covariance at each lag. h1 and h2 are vectors of one length.
function values = covariance(model, h1, h2)
  unsupported();
end

% (2 pi)^-2 times the sum of gamma(h) exp(-i h.lambda), at each frequency in radians.
function values = spectral_density(model, lambda1, lambda2)
  unsupported();
end

% One number: the mean product of centred values, over the pairs of cells at this lag.
function value = sample_autocovariance(grid, h1, h2)
  unsupported();
end

% [phi1, phi2, innovationVariance], from those autocovariances along each axis.
function [phi1, phi2, innovationVariance] = yule_walker(grid, order1, order2)
  unsupported();
end

% The inverse of the n x n covariance of an AR series.
function precision = ar_precision(phi, variance, n)
  unsupported();
end

% The inverse covariance of the AR x AR field applied to the grid, as a grid.
function solution = kronecker_solve(grid, phi1, phi2, variance)
  unsupported();
end

% The solution of Sigma_n pi = (gamma(m), ..., gamma(m + n - 1)).
function values = prediction_coefficients(phi, n, m)
  unsupported();
end

% D Var(beta) D, with the lengths of the regressors in D. estimator is "lse", "glse" or
% "pbe", and only the last uses phi1 and phi2.
function result = exact_covariance(estimator, X, model, phi1, phi2)
  unsupported();
end

% Its limit. frequencies is k x 2, and masses is p x p x k.
function result = asymptotic_covariance(estimator, frequencies, masses, model, phi1, phi2)
  unsupported();
end

addpath(fileparts(mfilename("fullpath")));
lattice_pbe_glue;
