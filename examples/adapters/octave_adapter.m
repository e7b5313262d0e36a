% Every op in GNU Octave 7 or later, with dense matrices.
%
%   lattice-pbe check --suite standard --edition 2 -- octave-cli --quiet --no-history octave_adapter.m
%
% To test your own code, call it from `answer`, and delete the ops that you lack.
1; % A script must not begin with a function.

function demand(holds, message, code = "invalid-input")
  if ~holds, error(["refusal:" code], message); end
end

% jsondecode makes a matrix of a grid, with NaN for null, and a cell array of a ragged one.
function z = to_grid(z)
  demand(isnumeric(z), "a grid must be rectangular");
end

% Models

% rho(0), rho(1), ...: at least `count` of them, and at least P + 1.
function rho = ar_correlations(phi, count)
  demand(all(abs(roots([1; -phi(:)])) < 1), "phi is not stationary", "non-stationary");
  p = numel(phi);
  equations = eye(p + 1); % rho(0) = 1, and rho(h) = sum of phi_k rho(|h - k|)
  for h = 1:p
    for k = 1:p, equations(h + 1, abs(h - k) + 1) -= phi(k); end
  end
  rho = equations \ [1; zeros(p, 1)];
  for h = p + 2:count, rho(h, 1) = sum(phi(:) .* rho(h - (1:p)')); end
end

function rate = matern_rate(model)
  demand(model.nu > 0 && model.rho > 0, "nu and rho must be positive");
  rate = 2 * sqrt(model.nu) / model.rho;
end

function c = matern(model, distance)
  x = matern_rate(model) * distance;
  c = 2 * exp(model.nu * log(x / 2) - x - gammaln(model.nu)) .* besselk(model.nu, x, true);
  c(distance == 0) = 1;
  c = model.variance * real(c);
end

% The isotropic Matern whose covariance is nowhere below an anisotropic one's.
function model = longer_range(model)
  demand(all(model.rho > 0), "nu and rho must be positive");
  model.rho = max(model.rho);
end

function c = anisotropic(model, h1, h2)
  along = (h1 * cos(model.angle) + h2 * sin(model.angle)) / model.rho(1);
  across = (h2 * cos(model.angle) - h1 * sin(model.angle)) / model.rho(2);
  c = matern(longer_range(model), max(model.rho) * hypot(along, across));
end

function c = axis_covariance(axis, lags)
  if strcmp(axis.kind, "matern"), c = matern(axis, abs(lags)); return; end
  rho = ar_correlations(axis.phi, max(abs(lags(:))) + 1);
  c = axis.variance * reshape(rho(abs(lags) + 1), size(lags));
end

% jsondecode makes a struct array of terms that have the same fields, and a cell array of others.
function total = add_terms(model, of_term)
  terms = model.terms;
  if isstruct(terms), terms = num2cell(terms); end
  total = 0;
  for k = 1:numel(terms), total += of_term(terms{k}); end
end

function c = covariance(model, h1, h2)
  switch model.kind
    case "sum"
      c = add_terms(model, @(term) covariance(term, h1, h2));
    case "separable"
      c = axis_covariance(model.axis1, h1) .* axis_covariance(model.axis2, h2);
    case "matern"
      c = matern(model, hypot(h1, h2));
    case "anisotropic-matern"
      c = anisotropic(model, h1, h2);
    case "ma"
      [l, m] = size(model.theta);
      table = model.innovationVariance * conv2(model.theta, rot90(model.theta, 2));
      near = abs(h1) < l & abs(h2) < m;
      c = zeros(size(h1));
      c(near) = table(sub2ind(size(table), h1(near) + l, h2(near) + m));
  end
end

% The lags from 0 to where a Matern covariance is negligible, and their weights in its density.
function [lags, weights] = matern_terms(model, frequencies)
  lags = 0:ceil((45 + 2 * model.nu) / matern_rate(model));
  weights = (1 + (lags > 0)) .* cos(frequencies * lags) / (2 * pi);
end

function f = axis_density(axis, frequencies)
  if strcmp(axis.kind, "matern")
    [lags, weights] = matern_terms(axis, frequencies);
    f = weights * matern(axis, lags');
  else
    polynomial = [1; -axis.phi(:)];
    innovation = axis.variance * polynomial' * ar_correlations(axis.phi, 0);
    transfer = exp(-1i * frequencies * (0:numel(axis.phi))) * polynomial;
    f = innovation ./ abs(transfer) .^ 2 / (2 * pi);
  end
end

function f = density(model, frequencies)
  [l1, l2] = deal(frequencies(:, 1), frequencies(:, 2));
  switch model.kind
    case "sum"
      f = add_terms(model, @(term) density(term, frequencies));
    case "separable"
      f = axis_density(model.axis1, l1) .* axis_density(model.axis2, l2);
    case "matern"
      [lags, down] = matern_terms(model, l1);
      [~, across] = matern_terms(model, l2);
      f = sum(down * matern(model, hypot(lags', lags)) .* across, 2);
    case "anisotropic-matern"
      half = matern_terms(longer_range(model), 0);
      lags = [-fliplr(half(2:end)), half];
      f = real(sum(exp(-1i * l1 * lags) * anisotropic(model, lags', lags) .* exp(-1i * l2 * lags), 2)) / (2 * pi) ^ 2;
    case "ma"
      [l, m] = size(model.theta);
      transfer = sum(exp(-1i * l1 * (0:l - 1)) * model.theta .* exp(-1i * l2 * (0:m - 1)), 2);
      f = model.innovationVariance * abs(transfer) .^ 2 / (2 * pi) ^ 2;
  end
end

% The covariance of the observed cells, in Octave's column-major order.
function sigma = covariance_matrix(model, observed)
  [t1, t2] = find(observed);
  [n1, n2] = size(observed);
  [h1, h2] = ndgrid(1 - n1:n1 - 1, 1 - n2:n2 - 1);
  table = covariance(model, h1, h2);
  sigma = table(sub2ind(size(table), t1(:) - t1(:)' + n1, t2(:) - t2(:)' + n2));
end

function sigma = axis_matrix(axis, n)
  demand(n >= 1, "n must be at least 1");
  sigma = toeplitz(axis_covariance(axis, 0:n - 1));
end

% Estimators

function c = autocovariance(z, h1, h2)
  demand(abs(h1) < rows(z) && abs(h2) < columns(z), "no two cells are at that lag");
  z -= mean(z(~isnan(z)));
  t1 = (1:rows(z) - abs(h1)) + max(-h1, 0);
  t2 = (1:columns(z) - abs(h2)) + max(-h2, 0);
  products = z(t1, t2) .* z(t1 + h1, t2 + h2);
  c = mean(products(~isnan(products)));
end

function fit = yule_walker(z, order)
  demand(all(order >= 0), "an order must not be negative");
  fit.innovationVariance = autocovariance(z, 0, 0);
  for k = 1:2
    c = arrayfun(@(h) autocovariance(z, h * (k == 1), h * (k == 2)), 0:order(k));
    t = toeplitz(c / c(1));
    demand(min(eig(t)) > 0, "the fit is not stationary", "non-stationary");
    phi = t(2:end, 2:end) \ t(2:end, 1);
    fit.(sprintf("phi%d", k)) = phi;
    fit.innovationVariance *= 1 - t(1, 2:end) * phi;
  end
end

% X on the observed cells, with its columns scaled to length 1. `x` is p x rows x cols.
function [unit, lengths] = design(x, observed)
  if isempty(x), [unit, lengths] = deal(zeros(nnz(observed), 0), zeros(1, 0)); return; end
  fits = isnumeric(x) && isequal([size(x, 2), size(x, 3)], size(observed));
  demand(fits, "each x must have the shape of y");
  regressors = x(:, observed(:))';
  lengths = sqrt(sumsq(regressors, 1));
  unit = regressors ./ lengths;
  demand(all(lengths > 0) && rank(unit) == rows(x), "the regressors are dependent", "rank-deficient");
end

% The matrix that takes y to the estimate: whiten by Cholesky, then solve by QR.
function g = estimator_matrix(unit, observed, model)
  root = 1;
  if ~isempty(model), root = chol(covariance_matrix(model, observed), "lower"); end
  [q, r] = qr(root \ unit, 0);
  g = r \ (root' \ q)';
end

function beta = estimate(in, model = [])
  observed = ~isnan(to_grid(in.y));
  [unit, lengths] = design(in.x, observed);
  beta = estimator_matrix(unit, observed, model) * vec(in.y(observed)) ./ lengths';
end

function out = feasible_pbe(in)
  fitted = estimate(in)' * in.x(:, :);
  out = rmfield(yule_walker(in.y - reshape(fitted, size(in.y)), in.order), "innovationVariance");
  ar = @(phi) struct("kind", "ar", "phi", phi, "variance", 1);
  out.beta = estimate(in, struct("kind", "separable", "axis1", ar(out.phi1), "axis2", ar(out.phi2)));
end

% Variances

function model = assumed_model(in)
  model = [];
  if strcmp(in.estimator, "glse"), model = in.model; end
  if strcmp(in.estimator, "pbe"), model = in.working; end
end

function v = exact_covariance(in)
  observed = true(size(in.x, 2), size(in.x, 3));
  g = estimator_matrix(design(in.x, observed), observed, assumed_model(in));
  v = g * covariance_matrix(in.model, observed) * g';
end

% Theorem 4, which is Theorem 1 at g = f and Theorem 2 at g = 1.
function v = asymptotic_covariance(in)
  frequencies = [in.atoms.lambda]';
  against_mass = @(values) sum(cat(3, in.atoms.mass) .* reshape(values, 1, 1, []), 3);
  f = density(in.model, frequencies);
  g = ones(size(f));
  if ~isempty(assumed_model(in)), g = density(assumed_model(in), frequencies); end
  bread = against_mass(1 ./ g);
  v = (2 * pi) ^ 2 * (bread \ against_mass(f ./ g .^ 2)) / bread;
end

% Standard errors, likelihoods and simulation

function data = regression(in)
  data.observed = ~isnan(to_grid(in.y));
  [data.unit, data.lengths] = design(in.x, data.observed);
  data.y = vec(in.y(data.observed));
  data.freedom = rows(data.unit) - columns(data.unit);
end

function fit = whitened_fit(data, model)
  root = chol(covariance_matrix(model, data.observed), "lower");
  [q, fit.r] = qr(root \ data.unit, 0);
  white = root \ data.y;
  fit.form = sumsq(white - q * (q' * white)); % r' Sigma^-1 r
  fit.log_det = 2 * sum(log(diag(root)));
  fit.log_det_information = 2 * sum(log(abs(diag(fit.r)(:)) .* data.lengths'));
end

function out = standard_errors(in)
  data = regression(in);
  fit = whitened_fit(data, in.model);
  out.residualVariance = fit.form / data.freedom;
  out.values = sqrt(out.residualVariance * sumsq(inv(fit.r), 2)) ./ data.lengths';
end

function value = log_likelihood(in)
  data = regression(in);
  fit = whitened_fit(data, in.model);
  deviance = numel(data.y) * log(2 * pi) + fit.log_det + fit.form;
  if in.restricted, deviance += fit.log_det_information - columns(data.unit) * log(2 * pi); end
  value = -deviance / 2;
end

function axis = ar_from_partials(partials)
  axis = struct("kind", "ar", "phi", zeros(0, 1), "variance", 1);
  for partial = partials(:)', axis.phi = [axis.phi - partial * flipud(axis.phi); partial]; end
end

% The variance is profiled out, and each partial autocorrelation is 0.999 times the sine of an angle.
function [deviance, out] = reml_profile(data, order, angles)
  model.kind = "separable";
  model.axis1 = ar_from_partials(0.999 * sin(angles(1:order(1))));
  model.axis2 = ar_from_partials(0.999 * sin(angles(order(1) + 1:end)));
  fit = whitened_fit(data, model);
  deviance = log(fit.form) + (fit.log_det + fit.log_det_information) / data.freedom;
  out = struct("phi1", model.axis1.phi, "phi2", model.axis2.phi, "variance", fit.form / data.freedom);
end

function out = reml(in)
  demand(all(in.order >= 0), "an order must not be negative");
  data = regression(in);
  best = zeros(sum(in.order), 1);
  if ~isempty(best)
    best = fminunc(@(at) reml_profile(data, in.order, at), best, optimset("TolFun", 1e-12, "TolX", 1e-9));
  end
  [~, out] = reml_profile(data, in.order, best);
end

% The result is rows x cols x draws.
function grids = simulate(in)
  root = chol(covariance_matrix(in.model, true(in.rows, in.cols)), "lower");
  randn("state", in.seed);
  grids = reshape(root * randn(in.rows * in.cols, in.draws), in.rows, in.cols, in.draws);
end

% Kriging

function out = krige(in)
  data = regression(in);
  demand(all(vec(in.cells >= 1 & in.cells <= size(in.y))), "a cell is off the lattice");
  demand(in.noise >= 0, "noise must not be negative");
  [t1, t2] = find(data.observed);
  root = chol(covariance_matrix(in.model, data.observed) + in.noise * eye(numel(t1)), "lower");
  weights = root \ covariance(in.model, t1(:) - in.cells(:, 1)', t2(:) - in.cells(:, 2)');
  out.variance = covariance(in.model, 0, 0) - sumsq(weights, 1);
  if ~isempty(in.x)
    % With QR = the whitened X, u' (X' S^-1 X)^-1 u is the squared length of R'^-1 u.
    [q, r] = qr(root \ data.unit, 0);
    own = in.x(:, sub2ind(size(in.y), in.cells(:, 1), in.cells(:, 2))) ./ data.lengths';
    u = r' \ own - q' * weights;
    weights += q * u;
    out.variance += sumsq(u, 1);
  end
  out.mean = (root \ data.y)' * weights;
end

% The protocol

% The op's output, or [] if it is unsupported.
function out = answer(op, in)
  switch op
    case "covariance", out.values = covariance(in.model, in.lags(:, 1), in.lags(:, 2));
    case "spectral-density", out.values = density(in.model, in.frequencies);
    case "ar-precision", out.matrix = inv(axis_matrix(in.axis, in.n));
    case "kronecker-solve"
      [n1, n2] = size(to_grid(in.grid));
      out.grid = (axis_matrix(in.working.axis1, n1) \ in.grid) / axis_matrix(in.working.axis2, n2);
    case "prediction-coefficients"
      out.values = axis_matrix(in.axis, in.n) \ axis_covariance(in.axis, in.m + (0:in.n - 1)');
    case "sample-autocovariance"
      at = @(h1, h2) autocovariance(to_grid(in.grid), h1, h2);
      out.values = arrayfun(at, in.lags(:, 1), in.lags(:, 2));
    case "yule-walker", out = yule_walker(to_grid(in.grid), in.order);
    case "lse", out.beta = estimate(in);
    case "glse", out.beta = estimate(in, in.model);
    case "pbe", out.beta = estimate(in, in.working);
    case "feasible-pbe", out = feasible_pbe(in);
    case "exact-covariance", out.matrix = exact_covariance(in);
    case "asymptotic-covariance", out.matrix = asymptotic_covariance(in);
    case "standard-errors", out = standard_errors(in);
    case "log-likelihood", out.value = log_likelihood(in);
    case "reml", out = reml(in);
    case "simulate", out.grids = simulate(in);
    case "predict", out = krige(in);
    otherwise, out = [];
  end
end

% jsonencode writes small numbers such as 1e-17 as 0, so the output is written here.
function text = encode(out)
  list = @(items) ["[" strjoin(items(:)', ",") "]"];
  row = @(values) list(arrayfun(@(v) sprintf("%.17g", v), values, "UniformOutput", false));
  fields = {};
  for [value, name] = out
    if any(strcmp(name, {"matrix", "grid"}))
      value = list(cellfun(row, num2cell(value, 2), "UniformOutput", false));
    elseif strcmp(name, "grids")
      pattern = list(repmat({list(repmat({"%.17g"}, columns(value), 1))}, rows(value), 1));
      value = ["[" sprintf([pattern ","], permute(value, [2, 1, 3]))(1:end - 1) "]"];
    elseif isscalar(value)
      value = sprintf("%.17g", value);
    else
      value = row(value);
    end
    fields{end + 1} = sprintf('"%s":%s', name, value);
  end
  text = ["{" strjoin(fields, ",") "}"];
end

% fgetl looks past the newline, and so would wait for the next request.
while ~isempty(line = fscanf(stdin, " %[^\n]", "C"))
  request = jsondecode(line);
  try
    out = answer(request.op, request.input);
    reply = '"unsupported":true';
    if ~isempty(out), reply = ['"output":' encode(out)]; end
  catch problem
    if ~strncmp(problem.identifier, "refusal:", 8), rethrow(problem); end
    reply = ['"error":' jsonencode(struct("code", problem.identifier(9:end), "message", problem.message))];
  end
  printf('{"id":%s,%s}\n', jsonencode(request.id), reply);
  fflush(stdout);
end
