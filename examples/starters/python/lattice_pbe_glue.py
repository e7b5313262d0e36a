"""Connects the functions of adapter.py to lattice-pbe. You need not read or change this file."""

import contextlib
import copy
import json
import os
import sys
import traceback

import numpy as np

CODES = ("invalid-input", "non-stationary", "rank-deficient", "not-positive-definite", "too-large")


class Refusal(Exception):
    """Holds (code, message)."""


def refuse(code, message=""):
    """Says that the input has no answer."""
    if code not in CODES:
        raise ValueError(f"refuse() takes one of {', '.join(CODES)}, not {code!r}")
    raise Refusal(code, str(message))


def innovation_variance(phi, variance):
    """The variance of an AR model's noise, from its marginal variance."""
    phi = np.asarray(phi, dtype=float)
    while phi.size > 0:
        shrink = 1 - phi[-1] ** 2
        variance, phi = variance * shrink, (phi[:-1] + phi[-1] * phi[:-1][::-1]) / shrink
    return variance


def marginal_variance(phi, innovation):
    """The variance of an AR model's values, from that of its noise."""
    return innovation / innovation_variance(phi, 1.0)


def to_array(nested):
    """null becomes NaN. Ragged input makes no array, so it cannot be put to your function."""
    try:
        return np.array(nested, dtype=float)
    except ValueError:
        raise NotImplementedError from None


def to_data(nested):
    """The same, but whole numbers make an integer array."""
    array = to_array(nested)
    return array.astype(np.int64) if np.all((array == np.round(array)) & (abs(array) < 2**31)) else array


def to_model(model):
    convert = {
        "kind": str,
        "phi": to_array,
        "theta": to_array,
        "rho": lambda rho: to_array(rho) if isinstance(rho, list) else float(rho),
        "axis1": to_model,
        "axis2": to_model,
        "terms": lambda terms: [to_model(term) for term in terms],
    }
    return {name: convert.get(name, float)(value) for name, value in model.items()}


def arguments_of(given):
    """Every argument that this input can supply, by name."""
    args = dict(given)
    for name in {"y", "grid"} & given.keys():
        args[name] = to_data(given[name])
    if "x" in given:
        grids = to_data(given["x"]) if given["x"] else np.zeros((0, *args["y"].shape))
        args["X"] = np.ascontiguousarray(np.moveaxis(grids, 0, -1))
    if "cells" in given:
        args["t1"], args["t2"] = np.array(given["cells"], dtype=np.int64).reshape(-1, 2).T.copy() - 1
        args["noise"] = float(given["noise"])
    if "model" in given:
        args["model"] = to_model(given["model"])
    if "axis" in given:
        args.update(to_model(given["axis"]))
    args["phi1"], args["phi2"] = np.zeros(0), np.zeros(0)
    if "working" in given:
        axis1, axis2 = (to_model(given["working"][name]) for name in ("axis1", "axis2"))
        args.update(phi1=axis1["phi"], phi2=axis2["phi"], variance=axis1["variance"] * axis2["variance"])
    if "order" in given:
        args["order1"], args["order2"] = given["order"]
    if "lags" in given:
        args["h1"], args["h2"] = np.array(given["lags"], dtype=np.int64).reshape(-1, 2).T.copy()
    if "frequencies" in given:
        args["lambda1"], args["lambda2"] = to_array(given["frequencies"]).reshape(-1, 2).T.copy()
    if "atoms" in given:
        args["frequencies"] = to_array([atom["lambda"] for atom in given["atoms"]])
        args["masses"] = to_array([atom["mass"] for atom in given["atoms"]])
    return args


# For each op: its function's arguments, and the fields of its result.
SIGNATURES = {
    "covariance": ("model h1 h2", "values"),
    "spectral-density": ("model lambda1 lambda2", "values"),
    "ar-precision": ("phi variance n", "matrix"),
    "kronecker-solve": ("grid phi1 phi2 variance", "grid"),
    "prediction-coefficients": ("phi n m", "values"),
    "sample-autocovariance": ("grid h1 h2", "values"),
    "yule-walker": ("grid order1 order2", "phi1 phi2 innovationVariance"),
    "lse": ("y X", "beta"),
    "glse": ("y X model", "beta"),
    "pbe": ("y X phi1 phi2", "beta"),
    "feasible-pbe": ("y X order1 order2", "beta phi1 phi2"),
    "exact-covariance": ("estimator X model phi1 phi2", "matrix"),
    "asymptotic-covariance": ("estimator frequencies masses model phi1 phi2", "matrix"),
    "standard-errors": ("y X model", "values residualVariance"),
    "log-likelihood": ("y X model restricted", "value"),
    "reml": ("y X order1 order2", "phi1 phi2 variance"),
    "simulate": ("model rows cols draws seed", "grids"),
    "predict": ("y X model t1 t2 noise", "mean variance"),
}


def is_same(a, b):
    if isinstance(a, dict):
        return isinstance(b, dict) and a.keys() == b.keys() and all(is_same(a[k], b[k]) for k in a)
    if isinstance(a, list):
        return isinstance(b, list) and len(a) == len(b) and all(map(is_same, a, b))
    if isinstance(a, np.ndarray):
        return np.array_equal(a, b, equal_nan=True)
    return np.array_equal(a, b)


def call(function, name, args):
    """Calls a function on copies of its arguments, which it must leave as they are."""
    copies = copy.deepcopy(args)
    result = function(*copies.values())
    changed = [key for key in args if not is_same(args[key], copies[key])]
    if changed:
        raise RuntimeError(f"{name}() overwrote its input {' and '.join(changed)}: work on a copy")
    if result is None:
        raise TypeError(f"{name}() returned None")
    return result


def to_field(name, value):
    if hasattr(value, "toarray"):
        value = value.toarray()
    array = np.ma.asarray(value)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    array = np.asarray(array.astype(float).filled(np.nan))
    if name not in ("matrix", "grid", "grids") and array.size == max(array.shape, default=1):
        array = array.ravel()  # A row or a column is a vector.
    return array


def answer(functions, op, given):
    """The op's output, as arrays. Raises NotImplementedError, Refusal, or what the function raises."""
    name = op.replace("-", "_")
    if op not in SIGNATURES or name not in functions:
        raise NotImplementedError
    parameters, fields = (names.split() for names in SIGNATURES[op])
    supplied = arguments_of(given)
    args = {key: supplied[key] for key in parameters}
    if op == "sample-autocovariance":
        result = [call(functions[name], name, {**args, "h1": a, "h2": b}) for a, b in given["lags"]]
    else:
        result = call(functions[name], name, args)
    if len(fields) == 1:
        result = [result]
    elif isinstance(result, dict):
        result = [result[field] for field in fields]
    elif not isinstance(result, (tuple, list)) or len(result) != len(fields):
        raise TypeError(f"{name}() must return ({', '.join(fields)})")
    return {field: to_field(field, value) for field, value in zip(fields, result)}


def reply_to(functions, request):
    try:
        return {"output": answer(functions, request["op"], request["input"])}
    except NotImplementedError:
        return {"unsupported": True}
    except Refusal as refusal:
        return {"error": dict(zip(("code", "message"), refusal.args))}
    except Exception as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename != __file__]
        lines = traceback.format_list(frames) + traceback.format_exception_only(type(error), error)
        return {"exception": ("Traceback (most recent call last):\n" if frames else "") + "".join(lines)}


def serve(functions):
    """Answers each line of standard input. Whatever else is printed goes to standard error."""
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    with contextlib.redirect_stdout(sys.stderr):
        for line in sys.stdin:
            request = json.loads(line)
            reply = {"id": request["id"], **reply_to(functions, request)}
            print(json.dumps(reply, default=np.ndarray.tolist), file=replies, flush=True)
