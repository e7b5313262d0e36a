% Other people's routines as adapters: octave-cli wrappers.m NAME. As in wrappers.py, no answer is mended.
1;

function takes(holds)
  if ~holds, unsupported(); end
end

function complete_series(grid)
  takes(min(size(grid)) == 1 && ~any(isnan(grid(:))));
end

switch argv(){1}
  case "signal_aryule"
    pkg load signal
    function [phi1, phi2, variance] = yule_walker(grid, order1, order2)
      complete_series(grid);
      takes(order1 + order2 >= 1 && order1 + order2 < numel(grid) - 1);
      [filter, variance] = aryule(grid(:) - mean(grid(:)), order1 + order2);
      [phi1, phi2] = deal(-filter(2:end), []);
      if rows(grid) == 1, [phi1, phi2] = deal(phi2, phi1); end
    end
  case "signal_xcov"
    pkg load signal
    function value = sample_autocovariance(grid, h1, h2)
      complete_series(grid);
      takes(numel(grid) > 1);
      value = xcov(grid(:), "unbiased")(numel(grid) + h1 + h2);
    end
  case "stk_matern"
    pkg load stk
    function values = covariance(model, h1, h2)
      takes(strcmp(model.kind, "matern"));
      values = stk_materncov_iso(log([model.variance; model.nu; 1 / model.rho]), [0, 0], [h1, h2]);
    end
  case "stk_relik"
    pkg load stk
    function value = log_likelihood(y, X, model, restricted)
      takes(restricted && size(X, 3) > 0 && strcmp(model.kind, "matern"));
      [t1, t2] = find(~isnan(y));
      design = reshape(X, [], size(X, 3));
      takes(numel(t1) > columns(design));
      process = stk_model(@stk_materncov_iso, 2);
      process.lm = @(cells) design(sub2ind(size(y), double(cells)(:, 1), double(cells)(:, 2)), :);
      process.param = log([model.variance; model.nu; 1 / model.rho]);
      value = -stk_param_relik(process, [t1(:), t2(:)], y(~isnan(y))(:));
    end
end

addpath(fullfile(fileparts(mfilename("fullpath")), "..", "..", "examples", "starters", "octave"));
lattice_pbe_glue;
