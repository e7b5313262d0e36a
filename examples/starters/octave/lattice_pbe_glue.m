% Connects the functions of adapter.m to lattice-pbe. You need not read or change this file.
1; % A script must not begin with a function.

% Says that your code does not take this input.
function unsupported()
  error("lattice_pbe:unsupported", "unsupported");
end

% Says that the input has no answer.
function refuse(code, message = "refused")
  codes = {"invalid-input", "non-stationary", "rank-deficient", "not-positive-definite", "too-large"};
  if ~any(strcmp(code, codes)), error("refuse() takes one of %s", strjoin(codes, ", ")); end
  error(["lattice_pbe_refusal:" code], "%s ", message);
end

% The variance of an AR model's noise, from its marginal variance.
function variance = innovation_variance(phi, variance)
  for p = numel(phi):-1:1
    shrink = 1 - phi(p)^2;
    variance = variance * shrink;
    phi = (phi(1:p - 1) + phi(p) * phi(p - 1:-1:1)) / shrink;
  end
end

% The variance of an AR model's values, from that of its noise.
function variance = marginal_variance(phi, innovation)
  variance = innovation / innovation_variance(phi, 1);
end

% Ragged input makes no array, so it cannot be put to your function.
function z = glue_array(z)
  if ~isnumeric(z), unsupported(); end
end

% jsondecode makes a struct array of terms that have the same fields, and a cell array of others.
function model = glue_model(model)
  for [value, name] = model
    switch name
      case "phi", model.phi = value(:);
      case {"axis1", "axis2"}, model.(name) = glue_model(value);
      case "terms"
        if isstruct(value), value = num2cell(value); end
        model.terms = cellfun(@glue_model, value(:)', "UniformOutput", false);
    end
  end
end

% Every argument that this input can supply, by name.
function args = glue_arguments(given)
  args = given;
  [args.phi1, args.phi2] = deal(zeros(0, 1));
  for [value, name] = given
    switch name
      case {"y", "grid"}, glue_array(value);
      case "x"
        if isempty(value), value = zeros([0, size(given.y)]); end
        args.X = permute(glue_array(value), [2, 3, 1]);
      case "cells", [args.t1, args.t2] = deal(value(:, 1), value(:, 2));
      case "model", args.model = glue_model(value);
      case "axis", [args.phi, args.variance] = deal(value.phi(:), value.variance);
      case "working"
        [args.phi1, args.phi2] = deal(value.axis1.phi(:), value.axis2.phi(:));
        args.variance = value.axis1.variance * value.axis2.variance;
      case "order", [args.order1, args.order2] = deal(value(1), value(2));
      case "lags", [args.h1, args.h2] = deal(value(:, 1), value(:, 2));
      case "frequencies", [args.lambda1, args.lambda2] = deal(value(:, 1), value(:, 2));
      case "atoms", [args.frequencies, args.masses] = deal([value.lambda]', cat(3, value.mass));
    end
  end
end

% An op's arguments, and the fields of its result.
function [parameters, fields] = glue_signature(op)
  table = {
    "covariance", "model h1 h2", "values"
    "spectral-density", "model lambda1 lambda2", "values"
    "ar-precision", "phi variance n", "matrix"
    "kronecker-solve", "grid phi1 phi2 variance", "grid"
    "prediction-coefficients", "phi n m", "values"
    "sample-autocovariance", "grid h1 h2", "values"
    "yule-walker", "grid order1 order2", "phi1 phi2 innovationVariance"
    "lse", "y X", "beta"
    "glse", "y X model", "beta"
    "pbe", "y X phi1 phi2", "beta"
    "feasible-pbe", "y X order1 order2", "beta phi1 phi2"
    "exact-covariance", "estimator X model phi1 phi2", "matrix"
    "asymptotic-covariance", "estimator frequencies masses model phi1 phi2", "matrix"
    "standard-errors", "y X model", "values residualVariance"
    "log-likelihood", "y X model restricted", "value"
    "reml", "y X order1 order2", "phi1 phi2 variance"
    "simulate", "model rows cols draws seed", "grids"
    "predict", "y X model t1 t2 noise", "mean variance"
  };
  row = strcmp(op, table(:, 1));
  if ~any(row) || ~exist(strrep(op, "-", "_")), unsupported(); end
  [parameters, fields] = deal(strsplit(table{row, 2}), strsplit(table{row, 3}));
end

% Octave code cannot change its caller's arrays, but compiled code can.
function results = glue_call(name, parameters, values, count)
  before = values;
  for k = find(cellfun(@isnumeric, values)), before{k} = values{k} + 0; end
  [results{1:count}] = feval(name, values{:});
  changed = parameters(~cellfun(@isequaln, before, values));
  if ~isempty(changed), error("%s() overwrote its input %s: work on a copy", name, strjoin(changed, " and ")); end
end

% jsonencode writes 1e-17 as 0, so the numbers are written here: a grid by rows, a stack by grids.
function text = glue_json(name, value)
  if ~(isnumeric(value) && isreal(value)), error("%s must hold real numbers", name); end
  value = double(full(value));
  list = @(pattern, count) ["[" repmat([pattern ","], 1, count)(1:end - 1) "]"];
  if isempty(value)
    text = "[]";
  elseif isvector(value) && ~any(strcmp(name, {"matrix", "grid", "grids"}))
    text = sprintf(list("%.17g", numel(value)), value);
  else
    text = sprintf([list(list("%.17g", columns(value)), rows(value)) ","], permute(value, [2, 1, 3]))(1:end - 1);
    if strcmp(name, "grids") || ndims(value) > 2, text = ["[" text "]"]; end
  end
  text = sprintf('"%s":%s', name, text);
end

function text = glue_output(op, given)
  [parameters, fields] = glue_signature(op);
  [name, args] = deal(strrep(op, "-", "_"), glue_arguments(given));
  if strcmp(op, "sample-autocovariance")
    results = {arrayfun(@(h1, h2) glue_call(name, parameters, {args.grid, h1, h2}, 1){1}, args.h1, args.h2)};
  else
    values = cellfun(@(key) args.(key), parameters, "UniformOutput", false);
    results = glue_call(name, parameters, values, numel(fields));
  end
  text = ['"output":{' strjoin(cellfun(@glue_json, fields, results, "UniformOutput", false), ",") "}"];
end

function text = glue_reply(request)
  try
    text = glue_output(request.op, request.input);
  catch problem
    if strcmp(problem.identifier, "lattice_pbe:unsupported")
      text = '"unsupported":true';
    elseif strncmp(problem.identifier, "lattice_pbe_refusal:", 20)
      text = ['"error":' jsonencode(struct("code", problem.identifier(21:end), "message", problem.message))];
    else
      % The calls from your function down to the error.
      frames = problem.stack(cumsum(strncmp({problem.stack.name}, "glue_", 5)) == 0);
      lines = arrayfun(@(f) sprintf("  %s at line %d\n", f.name, f.line), flipud(frames(:)), "UniformOutput", false);
      if ~isempty(lines), lines = [{"Traceback (most recent call last):\n"}; lines]; end
      text = ['"exception":' jsonencode([lines{:}, "error: ", problem.message])];
    end
  end
end

% Answers each line of standard input. Whatever else is printed goes to standard error.
function glue_serve()
  % fgetl looks past the newline, and so would wait for the next request.
  while ~isempty(line = fscanf(stdin, " %[^\n]", "C"))
    request = jsondecode(line);
    fputs(stderr, evalc("reply = glue_reply(request);"));
    printf('{"id":%s,%s}\n', jsonencode(request.id), reply);
    fflush(stdout);
  end
end

glue_serve();
