// The kernel rewrites Kronecker products of symbolic size by these laws and no others. It proves them
// from the entrywise definition, with sums alone, before it accepts a proof that uses kron.

export const KRONECKER_LAWS = `
size n, q
scalar s
function A(i, j), B(i, j), C(i, j), D(i, j)

# Row (i, k) and column (j, l) of kron(X, Y) hold X(i, j) Y(k, l). Here x and y are those two entries.
let entry(x, y) = x * y
let delta(i, j) = i == j ? 1 : 0

claim mixedProduct(i, k, j, l):
  sum(u, 1, n, sum(v, 1, q, entry(A(i, u), B(k, v)) * entry(C(u, j), D(v, l))))
  == entry(sum(u, 1, n, A(i, u) * C(u, j)), sum(v, 1, q, B(k, v) * D(v, l)))

let ofAB(i, k, j, l) = entry(A(i, j), B(k, l))
let turnedA(i, j) = A(j, i)
let turnedB(i, j) = B(j, i)
claim transpose(i, k, j, l): ofAB(j, l, i, k) == entry(turnedA(i, j), turnedB(k, l))

claim leftLinear(i, k, j, l): entry(s * A(i, j) + C(i, j), B(k, l)) == s * ofAB(i, k, j, l) + entry(C(i, j), B(k, l))
claim rightLinear(i, k, j, l): entry(A(i, j), s * B(k, l) + D(k, l)) == s * ofAB(i, k, j, l) + entry(A(i, j), D(k, l))
claim associative(i, k, u, j, l, v): entry(ofAB(i, k, j, l), C(u, v)) == entry(A(i, j), entry(B(k, l), C(u, v)))
claim identity(i, k, j, l): entry(delta(i, j), delta(k, l)) == (i == j and k == l ? 1 : 0)
`;
