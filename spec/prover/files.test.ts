import { describe, expect, test } from "vitest";
import { BadFile, MOST_CHARACTERS } from "../../src/prover/language/read.js";
import { proveAll, readChecked } from "../../src/prover/prove.js";
import { linesOf, resultOf, rowsOf } from "./support.js";

const DECLARATIONS = "size m, n\nscalar s\nfunction f(k), g(i, k)\nmatrix A(m, m), X(m, n)\n";

describe("a bad file gets its line and its cause", () => {
  test.each(
    rowsOf(`
      claim B * A == A * B ! B is not declared
      claim constructor == s ! constructor is not declared
      claim pi == s ! pi is not declared
      assume symmetric(B) ! B is not declared
      let t = t + 1 ! t is not declared
      let det = s ! det is built in
      let det(x) = x ! det is built in
      scalar I ! I is built in
      scalar A ! A already has a meaning
      let t(s) = s ! s already has a meaning
      let t(k, k) = k ! k already has a meaning
      let t(t) = 1 ! t already has a meaning
      claim sum(j, 1, n, sum(j, 1, n, j)) == 0 ! j already has a meaning
      claim sum(j, 1, j, j) == 0 ! j is not declared
      scalar 2 ! 2 is not a name
      scalar a$ ! a$ is not a name
      let t(1) = 1 ! 1 is not a name
      scalar ! name what is declared
      scalar t(k) ! a scalar has none
      size t(k) ! a size has none
      function t ! a function needs its arguments, as in t(h)
      matrix B(m) ! give B its rows and columns
      matrix B(s, m) ! s is not a declared size
      matrix B(0, m) ! 0 is not a declared size
      matrix B(m - 1, m) ! m - 1 is not a declared size
      matrix B(99999999999 * 99999999999, m) ! a size is too large
      claim o.inv(2) == 1 / 2 ! o.inv(2) is not an exact expression
      claim A[1, 1] == s ! is not an exact expression
      claim A .* A == A ! is not an exact expression
      claim "s" == s ! is not an exact expression
      claim [] == s ! is not an exact expression
      claim [[1, 2], [3]] == s ! is not an exact expression
      claim 0.5 == 1 / 2 ! write a fraction
      claim 1 / 2 s == s ! write * in the product
      claim f(1, 2) == 0 ! f takes 1 argument, not 2
      claim g == 0 ! g takes 2 arguments, not 0
      claim s(1) == 0 ! s takes 0 arguments, not 1
      claim A + X == A ! m x m against m x n
      claim A == X ! m x m against m x n
      claim A == 1 ! m x m against 1 x 1
      claim X * X == X ! m x n times m x n
      claim kron(A, I(2)) == X ! 2*m x 2*m against m x n
      claim (n > 1 ? A : X) == A ! m x m against m x n
      claim inv(X) == X ! m x n is not square
      claim det(X) == 0 ! m x n is not square
      claim X^2 == X ! m x n is not square
      claim X >= 0 ! m x n is not square
      assume invertible(X) ! m x n is not square
      assume symmetric(X) ! m x n is not square
      let t = X * X ! m x n times m x n
      claim A >= A as s ! m x m against 1 x 1
      claim s / A == A ! m x m is not a scalar
      claim A != 0 ! m x m is not a scalar
      define t(k) = A ! m x m is not a scalar
      claim f(s) == 0 ! must be made of whole numbers
      claim f(n / 2) == 0 ! must be made of whole numbers
      claim f(n + s) == 0 ! must be made of whole numbers
      claim f(n * s) == 0 ! must be made of whole numbers
      claim f(f(1)) == 0 ! must be made of whole numbers
      claim f(inv(2)) == 0 ! must be made of whole numbers
      claim f(det(A)) == 0 ! must be made of whole numbers
      claim f(kron(s, 2)) == 0 ! must be made of whole numbers
      claim f([s]) == 0 ! must be made of whole numbers
      claim f(sum(j, 1, n, s)) == 0 ! must be made of whole numbers
      claim f(2^(-1)) == 0 ! must be made of whole numbers
      matrix u(m, 1) ;; claim f(u' * u) == 0 ! must be made of whole numbers
      let t(x) = x * x ;; claim t(s) * X == t(X) ! m x n times m x n
      claim s^s == 0 ! must be made of whole numbers
      claim cosq(s) == 0 ! must be made of whole numbers
      claim sum(j, 1, s, j) == 0 ! must be made of whole numbers
      claim (s > 0 ? 1 : 0) == 0 ! must be made of whole numbers
      claim s == 0 for n > 1 or s > 0 ! must be made of whole numbers
      claim [A, X'] == 0 ! m x m beside n x m
      claim [A; X] == 0 ! m x m above m x n
      claim [A; 0] == 0 ! does not show its size
      claim [A, 0] == 0 ! does not show its size
      claim [[s, 1]; [2, 3]] == 0 ! write a column as [a; b]
      claim [s -1; 2 -s] == 0 ! write commas between the entries
      claim s == s % a remark ! a comment starts with #
      claim c(i, j): g(i, j) == 0 for 1 <= i, j <= n ! give i and j a range each
      assume c(i, j): g(i, j) > 0 for n > 1, 0 < i, j < n ! give i and j a range each
      claim trace(X) == 0 ! m x n is not square
      claim log(A) == 0 ! m x m is not a scalar
      claim vec(X) == X ! m*n x 1 against m x n
      claim f(trace(A)) == 0 ! must be made of whole numbers
      claim f(log(2)) == 0 ! must be made of whole numbers
      assume X > 0 ! m x n is not square
      assume m == n for s == s ! must be made of whole numbers
      assume m == n for n > 1 ;; claim det(X) == 0 ! m x n is not square
      assume m >= n ;; claim det(X) == 0 ! m x n is not square
      assume 2 * m == 3 * n ;; claim det(X) == 0 ! m x n is not square
      claim s ! s compares nothing
      claim s = s ! compares nothing
      claim s + s ! compares nothing
      claim s == s == s ! one comparison at a time
      claim s == ! Unexpected end of expression
      claim s == s as s ! "as" goes with an inequality
      claim s == s by 0 by 0 ! takes "for", "as", "by" once each
      assume s > 0 by 0 ! takes "for" once each
      assume invertible(A, A) ! with one argument
      assume symmetric(A) and symmetric(A) ! on a line of its own
      assume symmetric(A * X) ! m x n against n x m
      assume symmetric(f) ! f takes 1 argument
      assume even(g) ! even takes the name of a declared function of one argument
      assume even(A) ! even takes the name
      let t == s ! write let NAME = EXPRESSION
      let t = ! write let NAME = EXPRESSION
      claim unfold(f(1)) == 0 ! unfold may be used only after
      claim s == s by unfold(f(1)) ! unfold takes a call of a function from define
      claim s == s by unfold(1) ! unfold takes a call of a function from define
      claim c: s == s ;; claim c == 0 ! c may be used only after
      define t(k) = t(k) + 1 ! t is not shown to have a value everywhere
      define t(k) = t(k - 1) + 1 ! only where its own is not negative
      define t(k) = k <= 0 ? 1 : t(k + 1) ! only at a smaller first argument
      define t(k) = 1 / s ! no assumption keeps from 0
      prove s == s ! a statement starts with one of size, integer,`),
  )("%s", (row) => {
    const [statements, cause] = row.split(" ! ");
    const text = DECLARATIONS + linesOf(statements);
    const read = () => readChecked(text);
    expect(read).toThrow(BadFile);
    expect(read).toThrow(new RegExp(`^line ${text.split("\n").length}: (?!.*\\(char)`));
    expect(read).toThrow(cause);
  });

  test("and so does one that is too long, or nested too deeply", () => {
    expect(() => readChecked("#".repeat(MOST_CHARACTERS + 1))).toThrow("over 200000 characters");
    expect(readChecked("#".repeat(MOST_CHARACTERS)).claims).toEqual([]);
    expect(() => readChecked(`claim ${"(".repeat(50_000)}`)).toThrow(
      "line 1: it is nested too deeply",
    );
  });
});

test.each(["\n", "\r\n", "\r"])(
  "comments, a byte-order mark and continued lines are read, with the line ending %j",
  (ending) => {
    const lines = [
      "\ufeff# claim 1 == 2",
      "",
      "  scalar φ, positive # two names",
      "claim named(k): (φ) ==",
      "\tφ",
      "  for k > 0 ",
      "claim positive == positive",
    ];
    expect(
      readChecked(lines.join(ending)).claims.map(({ line, name, text }) => [line, name, text]),
    ).toEqual([
      [4, "named", "named(k): (φ) == φ for k > 0"],
      [7, undefined, "positive == positive"],
    ]);
  },
);

describe("a claim that blows up is undecided", () => {
  test.each([
    ["scalar a\nclaim (a + 10^100)^20 == (10^100 + a)^20", "a number has over 1200 digits"],
    ["matrix A(2000, 2000)\nclaim A * A' == A' * A", "different normal forms"],
    ["matrix A(2, 2)\nclaim A^9999999 == A * A^9999998", "over 5000000 steps"],
  ])("%j", (text, reason) => {
    expect(resultOf(text)).toMatchObject({
      verdict: "undecided",
      reason: expect.stringContaining(reason),
    });
  });

  test("when its time runs out, and the next claim starts afresh", () => {
    const sum = "(a + b + c + d + e + f)";
    const theory = readChecked(
      `scalar a, b, c, d, e, f\nclaim ${sum}^60 == (${sum}^2)^30\nclaim a == a`,
    );
    expect([...proveAll(theory, 0.1)]).toMatchObject([
      { verdict: "undecided", reason: expect.stringContaining("its time ran out") },
      { verdict: "proved" },
    ]);
  });
});

test("a counterexample names its values, and both sides", () => {
  const { counterexample } = resultOf(
    "scalar b\nfunction f(i, j)\nscalar a\nclaim c(k): a + f(1, 2) + b + 1 == a + f(1, 2) + b for k == 2",
  );
  expect([...counterexample.cells.keys()].sort()).toEqual(["a", "b", "f(1, 2)", "k"]);
  expect(counterexample.left[0][0].sub(counterexample.right[0][0]).valueOf()).toBe(1);
});
