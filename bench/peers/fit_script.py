"""What a user would write in place of `fit`: read, LSE, Yule-Walker at order 1,1, whiten, solve.

Usage: fit_script.py FILE.csv, with the columns row, col, a, b and z; or fit_script.py Z.tif A.tif B.tif.
It prints the three coefficients as JSON.
"""

import json
import sys

import numpy as np

if sys.argv[1].endswith(".csv"):
    import pandas as pd

    table = pd.read_csv(sys.argv[1])
    row, col = (table[name].to_numpy() - table[name].min() for name in ("row", "col"))
    data = np.ones((4, row.max() + 1, col.max() + 1))
    for k, name in enumerate(("a", "b", "z"), 1):
        data[k, row, col] = table[name]
    del table
else:
    from osgeo import gdal

    z, a, b = (gdal.Open(path).ReadAsArray() for path in sys.argv[1:])
    data = np.stack([np.ones(z.shape), a, b, z])


def solve():
    flat = data.reshape(4, -1)
    gram = flat @ flat.T
    return np.linalg.solve(gram[:3, :3], gram[:3, 3])


e = np.tensordot(np.r_[-solve(), 1], data, 1)
e -= e.mean()
phis = [np.mean(e[1:] * e[:-1]) / e.var(), np.mean(e[:, 1:] * e[:, :-1]) / e.var()]
for grid in data:
    for phi, lines in zip(phis, (grid, grid.T)):
        lines[1:] -= phi * lines[:-1]
        lines[0] *= np.sqrt(1 - phi**2)
print(json.dumps(solve().tolist()))
