// Each rule of the kernel, on a claim that needs it and on a near miss. The mark is the verdict:
// + proved, - refuted, ? undecided, or ~ where the kernel alone is asked, and declines. "! text" is part of the reason.
import { describe, expect, test } from "vitest";
import { linesOf, objection, resultOf, rowsOf } from "./support.js";

const TOPICS = {
  scalars: [
    "scalar a, b, c ;; size n ;; integer h",
    `+ claim (a + b)^2 == a^2 + 2 * a * b + b^2
     - claim (a + b)^2 == a^2 + b^2
     + claim -a^2 == -(a * a)
     + claim a^0 == 1
     + assume a != 1 ;; assume a != 2 ;; claim [1 / (a - 1), 1 / (a - 2), 1]' * [1, 1, 1] == 1 / (a - 1) + 1 / (a - 2) + 1
     + claim 2^(-2) == 1 / 4
     - claim 9007199254740993 == 9007199254740992
     - claim a + 1 / 10^40 == a
     ? claim a / a == 1 ! no assumption keeps from 0; it held at 200 instances
     ~ claim a / (b - b) == 1 ! it divides by 0
     ~ claim a / a == 1 ;; assume a != 0 ! no assumption
     + assume a != 0 ;; claim a / a == 1
     + assume a * b != 0 ;; claim 1 / a + 1 / b == (a + b) / (a * b)
     + assume a != b ;; claim (a^2 - b^2) / (a - b) == a + b
     + assume a != b ;; claim 1 / (1 / (a - b)) + 1 / (2 * b - 2 * a)^2 == a - b + 1 / (a - b)^2 / 4
     ~ assume a != b ;; claim (a^2 - b^2) / (a + b) == a - b ! no assumption
     ~ assume a != b ;; claim (a * c - b * c) / (a * c - b * c) == 1 ! no assumption
     + assume a^2 != 1 ;; assume a != 1 ;; claim (a^2 - 1) / (a + 1) == a - 1
     + assume 1 / a != b ;; assume a != 0 ;; claim (1 - a * b) / (1 / a - b) == a
     + assume a != 1 ;; assume a != 2 ;; claim 1 / (a - 1) - 1 / (a - 2) + 1 / (a - 1) / (a - 2) == 0
     ~ assume a != 0 for n >= 2 ;; claim a / a == 1 ! no assumption
     ~ assume a >= 0 ;; claim a / a == 1 ! no assumption
     + assume a > 0 ;; claim a / a == 1
     + claim n / n + (n + 1) / (n + 1) + (-n - 1) / (n + 1) == 1
     ~ claim (n - 1) / (n - 1) == 1 ! no assumption
     ~ claim h / h == 1 ! no assumption
     + assume h < 0 ;; claim h / h == 1
     + claim c1(k): (k - n) / (k - n) == 1 for k > n
     + claim c1(k): (k - n) / (k - n) == 1 for k < n
     ~ claim c1(k): (k - n) / (k - n) == 1 for k <= n ! no assumption
     + claim 1 / (cosq(h)^2 + cosq(h + 1)^2) == 1
     ~ claim cosq(h) / cosq(h) == 1 ! no assumption
     + assume a^n != 0 ;; claim a / a == 1
     ~ assume a^(n - 1) != 0 ;; claim a / a == 1 ! no assumption
     ~ assume h >= 0 ;; assume a^h != 0 ;; claim a / a == 1 ! no assumption
     + assume a != 0 ;; claim 2 * a != 0
     - claim a != 0
     ? assume n < 1 ;; claim a == b ! no instance was found
     ? assume a > b ;; assume b > a ;; claim a > b ! no instance was found
     + assume n <= 1 ;; claim a^n == a
     - assume n <= 2 ;; claim a^n == a
     + assume h >= n ;; assume h <= n ;; assume n <= 1 ;; claim a^h == a
     + claim c1(k): k == 1 for 1 <= 2 * k <= 3
     - claim c1(k): k == 1 for 1 <= 2 * k <= 4
     + claim (h > 0 or h < 0 ? 1 : 0) == (h != 0 ? 1 : 0)
     - claim (h > 0 and n > 1 ? 1 : 0) == (h > 0 ? 1 : 0)
     ~ claim (h * h >= 0 ? 1 : 0) == 1 ! not linear
     + claim (99999999 * h > 0 ? 1 : 0) == (h > 0 ? 1 : 0)
     ~ claim (10 * 999999999999999999 * h > 0 ? 1 : 0) == (h > 0 ? 1 : 0) ! too large
     + claim 20000000 > 1
     + claim 10^40 + n > 10^40
     - claim 9007199254740993 <= 9007199254740992
     + claim c1(k): k <= -1 for 3 * k <= -1
     - claim c1(k): k <= -2 for 3 * k <= -3
     + claim a / (1 + b^2) * (1 + b^2) == a
     + assume a^2 != 1 ;; claim (a + 1) / (a + 1) == 1
     + assume a != 0 for n >= 2 ;; claim a / a == 1 for n >= 3`,
  ],
  powers: [
    "scalar a, b ;; size n ;; integer h ;; function f(k) ;; assume a != 0",
    `+ claim a^(n + h) == a^n * a^h
     + claim (2 * a^2 / 3)^n == 2^n * a^(2 * n) / 3^n
     - claim (2 * a)^n == 2 * a^n
     + claim 2018^n == 2^n * 1009^n
     - claim 2018^n == 2^n
     - claim 1009^n == 1013^n
     - claim (a + b)^n == a^n
     - claim (a + b)^n == b^n
     + claim (-a)^(2 * h) == a^(2 * h)
     - claim (-a)^h == a^h
     + claim 1^h == 1
     - claim 2^n == 3^n
     - claim (1 / 2)^n == 2^n
     + claim b^(n + 1) == b * b^n
     ~ claim b^(n - 1) * b == b^n ! a symbolic power needs
     ~ claim b^h * b^(-h) == 1 ! a symbolic power needs
     ~ claim b^n / b^n == 1 ! no assumption
     ~ assume h >= 0 ;; assume b^h != 0 ;; claim b / b == 1 ! no assumption
     + assume b^n != 0 ;; claim b / b == 1
     + claim 12^n * (a^n)^h == 4^n * 3^n * a^(h * n)
     + claim (2 * b + 2)^n == 2^n * (b + 1)^n
     ~ claim sum(k, 1, n, f(k)^n) * 0 == 0 ! only as a term of its exponent
     ~ claim sum(k, 1, n, a^(k * n)) * 0 == 0 ! only as a term of its exponent
     + claim log(a^2 * 6) == log(a^4) / 2 + log(2) + log(3)
     + claim log(2^n) == n * log(2)
     + claim log(1) == 0
     - claim log(2) + log(3) == log(5)
     - claim log(1 + 1 / 10^30) == 0
     - claim log(log(20)) < 1
     - claim 1 / log(2) >= 3 / 2
     ? claim log(2) < 1 ! no certificate was found
     ~ claim log(a) == log(a) ! not known to be positive
     ~ claim log(b^2) == log(b^2) ! not known to be positive
     ~ claim log(-a^2) == log(a^2) ! not known to be positive
     + claim (a + 1)^n == (1 + a)^n
     ~ claim 0^n == 0 ! a symbolic power needs
     + claim (a * n)^n == a^n * n^n
     - assume a != 1 ;; claim (1 / (a - 1))^n == 1
     + claim cosq(h + 2) == -cosq(h)
     + claim cosq(2 * h) == (-1)^h
     + claim [cosq(0), cosq(1), cosq(-2), cosq(7)] == [1, 0, -1, 0]
     - claim cosq(h + 1) == cosq(h - 1)
     + claim 1 / (-1)^h == (-1)^h`,
  ],
  sums: [
    "scalar a ;; size n, m ;; integer h ;; function f(k), g(i, k), gamma(k) ;; assume even(gamma)",
    `+ claim sum(j, 1, n, j^3) == (n * (n + 1) / 2)^2
     - claim sum(j, 1, n, j^2) == n^3 / 3
     + claim sum(j, 2, 4, f(j)) == f(2) + f(3) + f(4)
     + claim sum(j, 1, 1000, j) == 500500
     + claim sum(j, 4, 2, f(j)) + sum(j, n + 1, n, f(j)) + sum(j, n, 0, f(j)) == 0
     - claim sum(j, 1, h, 1) == h
     + claim sum(j, 1, h, 1) == (h > 0 ? h : 0)
     + assume a != 0 ;; assume a != 1 ;; claim sum(j, 0, n, j * a^j) == a * (1 - (n + 1) * a^n + n * a^(n + 1)) / (1 - a)^2
     ~ assume a != 0 ;; claim (1 - a) * sum(j, 0, n, a^j) == 1 - a^(n + 1) ! different normal forms
     + claim sum(j, 1, 4 * n, cosq(j)) == 0
     - claim sum(j, 1, 2 * n, cosq(j)) == 0
     + claim sum(j, 1, n, f(j + 1) - f(j)) == f(n + 1) - f(1)
     + claim sum(j, -2, n - 3, f(j)) == sum(j, 1, n, f(j - 3))
     + claim sum(j, -n, n, gamma(j - 1)) == sum(j, -n - 1, n - 1, gamma(j))
     - claim sum(j, -n, n, f(j)) == f(0) + 2 * sum(j, 1, n, f(j))
     + claim sum(j, 1, n, gamma(h - j) * f(j)) == sum(j, 1 - h, n - h, gamma(j) * f(j + h))
     + claim gamma(-3) * gamma(h - n) == gamma(3) * gamma(n - h)
     - claim g(h, n) == g(n, h)
     + claim sum(j, 1, n, f(n + 1 - j)) == sum(j, 1, n, f(j))
     - claim sum(j, 1, n, f(n - j)) == sum(j, 1, n, f(j))
     + claim sum(j, 1, n, h >= j ? f(j) : 0) == sum(j, 1, n, j > h ? 0 : f(j))
     - claim sum(j, 1, n, sum(k, 1, m, g(j, k))) == sum(j, 1, n, sum(k, 1, m, g(k, k)))
     + claim sum(j, 1, n, sum(k, 1, m, f(j) * gamma(k))) == sum(j, 1, n, f(j)) * sum(k, 1, m, gamma(k))
     + claim sum(j, 1, n + 1, sum(k, 1, j, g(j, k))) == sum(i, 1, n, sum(l, 1, i, g(i, l))) + sum(k, 1, n + 1, g(n + 1, k))
     + claim sum(j, 1, n, sum(k, 1, m, g(j, k))) == sum(j, 0, n - 1, sum(k, 2, m + 1, g(j + 1, k - 1)))
     - claim sum(j, 1, n, sum(k, 1, m, g(j, k))) == sum(j, 1, n, sum(k, 1, m, g(k, j)))
     - claim sum(j, 1, n, sum(k, 1, n, g(j, k) * f(j))) == sum(j, 1, n, sum(k, 1, n, g(j, k) * f(k)))
     + claim sum(j, 1, n, j == h ? f(j) : 0) == (1 <= h <= n ? f(h) : 0)
     - claim sum(j, 1, n, j >= h ? f(j) : 0) == sum(j, h, n, f(j))
     + claim sum(j, 1, n, f(2 * j)) == sum(j, 1, n - 1, f(2 * j)) + f(2 * n)
     ~ claim sum(j, 1, 2 * n, 2 * j <= n ? 0 : 0) == 0 ! a multiple of a sum's index
     ~ claim sum(j, 1, n, 1 / j) * 0 == 0 ! no assumption
     + assume positive(f) ;; claim sum(j, 1, n, f(j)^2 / f(j)) == sum(j, 1, n, f(j))
     + claim sum(j, 1, n, [j, 1]) == [n * (n + 1) / 2, n]
     + claim sum(j, 1, 0, [j, 1]) == [0, 0]
     + let twice(x) = 2 * x ;; let total = sum(j, 1, n, f(j)) ;; claim sum(j, 1, m, twice(total)) == 2 * m * total`,
  ],
  matrices: [
    "size m, n ;; scalar s ;; matrix A(m, m), B(m, m), C(n, n), X(m, n), Y(m, n), u(m, 1), v(m, 1)",
    `- claim A * B == B * A
     - claim kron(A, B) == kron(B, A)
     + claim [[X, Y], u]' == [X'; Y'; u']
     + claim [u'; s * [X'; Y']] == [u'; s * X'; s * Y']
     - claim [u'; s * [X'; Y']] == [u'; s * Y'; s * X']
     + claim [u, [X, Y]]' * A == [u' * A; X' * A; Y' * A]
     - claim [u, [X, Y]]' * A == [u' * A; Y' * A; X' * A]
     - claim kron(A, C) == kron(C, A)
     - claim det(A + B) == det(A) + det(B)
     + claim det(A * B') == det(B) * det(A)
     + claim det(A + s * B) == det(A' + s * B')
     - claim det(A + s * B) == det(A + B)
     - claim det(A + B) == det(A + B')
     - claim det(2 * A) == 2 * det(A)
     - claim det(2 * I(m)) == det(2 * I(n))
     - claim det(X * Y') == det(Y' * X)
     + claim det(I(m)) + det(A - A) + det(s) == 1 + s
     - claim sum(j, 1, n, det(j * A)) == n * det(A)
     + claim (A + B)^2 == A^2 + A * B + B * A + B * B
     + claim A^0 - I(m) == 0
     ~ claim A^n == A^n ! a matrix has a symbolic power
     - claim A' == A
     - claim det(A * B + B) == det(A) * det(B)
     + claim sum(j, 1, n + 1, det(j * A + B)) == sum(j, 1, n, det(j * A + B)) + det((n + 1) * A + B)
     ~ assume invertible(A) ;; assume invertible(B) ;; claim inv(A * B + B) * 0 == 0 ! not assumed
     + assume invertible(kron(A, kron(X, Y'))) ;; claim inv(A) * A == I(m)
     - claim kron(A, I(n)) * kron(I(n), B) == kron(I(n), B) * kron(A, I(n))
     - claim (u' * v) * A == (v' * v) * A
     + assume symmetric(A) ;; claim (X' * A * X)' == X' * A * X
     - assume symmetric(A) ;; assume symmetric(B) ;; claim (A * B)' == A * B
     + claim u * v' * u * v' == (u' * v) * u * v'
     - claim u' * A * v == v' * A * u
     - claim u * v' == v * u'
     ~ claim inv(A) * A == I(m) ! not assumed to be invertible
     ~ claim inv(A - A) == A ! not assumed to be invertible
     ? assume invertible(A - A) ;; claim A == A ! no instance was found
     + assume invertible(A) ;; claim A^(-2) * A * inv(A')' * A^2 == I(m)
     + assume invertible(A) ;; claim inv(inv(A)) + inv(I(m)) == A + I(m)
     + assume invertible(A) ;; claim det(inv(A)) * det(A) == 1
     - assume invertible(A) ;; claim inv(A)' == inv(A)
     - assume invertible(A) ;; claim inv(A) * B * A == B
     + assume invertible(A) ;; assume symmetric(A) ;; claim inv(A)' == inv(A)
     + assume invertible(s * A * B) ;; claim inv(A * B) / s == inv(s * B) * inv(A)
     ~ assume invertible(A) ;; claim inv(s * A) * s == inv(A) ! not assumed
     ~ assume invertible(X' * X) ;; claim inv(X * X') * X * X' == I(m) ! not assumed
     - assume invertible(X' * X) ;; claim X * inv(X' * X) * X' == I(m)
     + assume invertible(X' * X) ;; claim (X * inv(X' * X) * X')^2 == X * inv(X' * X) * X'
     + assume invertible(A + B) ;; claim inv(2 * A + 2 * B) * (A + B) == I(m) / 2
     ~ assume invertible(A + B) ;; claim inv(A - B) * (A - B) == I(m) ! not assumed
     ~ assume invertible(A + B) ;; claim inv(A) * A == I(m) ! not assumed
     - assume invertible(A + B) ;; assume invertible(A) ;; assume invertible(B) ;; claim inv(A + B) == inv(A) + inv(B)
     + assume invertible(A + B) ;; claim A * inv(A + B) * B == B * inv(A + B) * A
     + assume invertible(I(m) + X * Y') ;; assume invertible(I(n) + Y' * X) ;; claim inv(I(m) + X * Y') * X == X * inv(I(n) + Y' * X)
     + assume invertible(kron(A, C)) ;; claim inv(kron(A, C)) == kron(inv(A), inv(C))
     ~ assume invertible(kron(X, Y')) ;; claim inv(X * Y') * X * Y' == I(m) ! not assumed
     + claim kron(I(m), I(n)) == I(n * m)
     + claim kron(s, A) + kron(A, I(1)) == (s + 1) * A
     + claim kron(kron(A, I(m)), I(n)) == kron(A, I(m * n))
     - claim kron(A, I(n)) == kron(I(n), A)
     - claim kron(kron(I(m), A), I(n)) == kron(kron(I(n), A), I(m))
     + claim kron(A, I(n)) * kron(I(m), C) == kron(A, C)
     + claim kron(kron(A, C), B) * kron(X, kron(C, u)) == kron(A * X, kron(C^2, B * u))
     + claim kron(u, v)' * kron(v, v) == (u' * v) * (v' * v)
     - claim kron(A, C) * kron(C, A) == kron(A, C) * kron(A, C)`,
  ],
  entries: [
    "size n ;; scalar a, b ;; matrix A(2, 2), B(2, 3), L(11, 11), X(n, 2)",
    `+ claim det([a, b; 1, 2]) == 2 * a - b
     + claim det([0, 1, 2; 1, 0, a; 3, b, 0]) == 3 * a + 2 * b
     + claim kron([1, 2], [a, b]') == [a, b; 2 * a, 2 * b]
     + claim [a] * [1, 2]' * [3, 4] == 11 * a
     + assume a != 0 ;; claim inv([a, b; 0, 1]) == [1, -b; 0, a] / a
     ~ claim inv([a, b; 0, 1]) * [a, b; 0, 1] == I(2) ! no assumption
     + assume invertible([a, b; b, a]) ;; claim [a, b; b, a]^(-1) * [a, b] == [1, 0]
     + claim det(a * A) == a^2 * det(A)
     - claim det(a * A) == a * det(A)
     + claim [1, 0; 0, 1] * B == I(2) * B
     - claim L == L'
     - claim [1, 0]' * A * [1, 0] > 0
     - family M(2, 2) ;; claim M(-1) == M(1)
     + assume symmetric(A) ;; claim [1, 0]' * A * [0, 1] == [0, 1]' * A * [1, 0]
     - claim [1, 0]' * A * [0, 1] == [0, 1]' * A * [1, 0]
     + claim X * [1, 0; 0, 1] == X
     - claim X * [0, 1; 1, 0] == X`,
  ],
  families: [
    "size n, p ;; family M(p, p) ;; matrix A(p, p) ;; function f(k)",
    `+ claim sum(k, 1, n, A * (f(k) + 2) * M(k)) == A * sum(j, 1, n, f(j) * M(j)) + 2 * A * sum(j, 1, n, M(j))
     + claim sum(k, 1, n, M(k))' == sum(k, 1, n, M(k)')
     - claim sum(k, 1, n, M(k))' == sum(k, 1, n, M(k))
     - claim sum(k, 1, n, f(k) * M(k)) == sum(k, 1, n, M(k))
     - claim sum(k, 1, n, M(k)) == sum(k, 0, n, M(k))
     - claim sum(k, 1, n, M(k + 1)) == sum(k, 1, n, M(k))
     - claim sum(k, 1, n, M(k) * M(k)) == sum(k, 1, n, M(k))^2
     - claim sum(j, 1, n, sum(k, 1, j, M(k))) == n * sum(k, 1, n, M(k))
     - claim M(1) == M(2)
     + claim sum(j, 1, n, sum(k, 1, j, M(k))) == sum(k, 1, n, (n + 1 - k) * M(k))
     + claim sum(k, 1, n, k * A) == n * (n + 1) / 2 * A
     + claim sum(k, n, 0, M(k)) == 0
     + claim sum(k, 1, n, M(k) * M(k + 1))' == sum(k, 2, n + 1, M(k)' * M(k - 1)')
     - claim sum(k, 1, n, M(k) * M(k + 1))' == sum(k, 1, n, M(k)' * M(k + 1)')
     + assume invertible(M) ;; claim sum(k, 0, n, inv(M(k))) * M(0) == I(p) + sum(k, 1, n, inv(M(k))) * M(0)
     ~ claim sum(k, 1, n, inv(M(k))) * 0 == 0 ! not assumed
     - claim sum(k, 1, n, det(M(k))) == sum(k, 0, n - 1, det(M(k)))`,
  ],
  inequalities: [
    "size n, m ;; integer h ;; scalar a, b ;; function f(k) ;; matrix A(n, n), X(m, n), u(n, 1)",
    `+ claim a^2 + b^2 >= 2 * a * b as (a - b)^2
     - claim a^2 + b^2 >= 3 * a * b as (a - b)^2
     - claim a^2 + b^2 > 2 * a * b as (a - b)^2
     ~ claim a^2 + 2 * b^2 + 1 >= 2 * a * b + 2 * b + a - a^2 / 1000 - 40 ! write the difference of the sides
     + claim 2 * a * b < a^2 + b^2 + 1 as (a - b)^2 + 1
     - claim (a - b)^3 >= 0
     - claim a^2 - b^2 >= 0
     - claim -a^2 >= 0
     - claim a^2 * b >= 0
     + claim a * a >= 0
     + claim a >= a
     - assume a > 0 ;; claim a >= 1
     - assume h / 2 > 0 ;; claim h >= 2
     - assume h * a > 0 ;; claim h > 0
     + let square(x) = x^2 ;; claim square(a - b) >= 0
     - let same(P) = P ;; matrix P(n, n) ;; assume semidefinite(P) ;; claim same(A) >= 0
     + claim sum(k, 1, n, k > 1 ? f(k)^2 : 1) > 0
     - claim a > a
     + claim n > 0
     + claim n - 1 >= 0
     - claim n > 1
     - claim h >= 0
     + claim (h > 0 ? (a - b)^2 : 1) >= 0
     - claim (h > 0 ? (a - b)^2 : -1) >= 0
     - claim cosq(h) >= 0
     - claim (-1)^h >= 0
     - claim cosq(h) * cosq(h + 2) >= 0
     + assume positive(a) ;; claim a^3 / 2 + b^2 > 0
     - assume positive(a) ;; claim a * b^2 > 0
     + assume a > b ;; claim (a - b)^3 / (a - b) * (a - b) > 0
     + assume a > b ;; claim inv(a - b)' > 0
     - assume a >= b ;; claim (a - b)^2 > 0
     - assume a != b ;; claim a >= b
     - assume a != b ;; claim 1 / (a - b) >= 0
     - assume a != b ;; claim (a + b)^2 / (a - b) >= 0
     + assume h > 0 ;; claim h >= 1
     - assume h >= 0 ;; claim h >= 1
     + assume up(k): f(k) >= 1 for 1 <= k <= n ;; claim sum(k, 1, n, f(k)) >= n as sum(k, 1, n, up(k))
     - assume up(k): f(k) >= 1 for 1 <= k <= n ;; claim sum(k, 0, n, f(k)) >= n + 1 as sum(k, 0, n, up(k))
     - assume up: a >= 1 ;; claim a > 1 as up
     + assume up: a > 1 ;; claim a > 0 as up + 1
     - assume apart: a != 1 ;; claim a >= 1 as apart
     - assume up: a >= 1 ;; claim a == 1 by up
     - claim same: a == a ;; claim a > a as same
     + claim sum(k, 1, n, f(k)^2) >= 0
     - claim sum(k, 1, h, f(k)^2 + 1) > 0
     - claim sum(k, 1, n, k > 1 ? -f(k)^2 : f(k)^2) >= 0
     + claim X' * X + I(n) >= 0
     + claim u' * X' * X * u >= 0
     - claim -2 * X' * X >= 0
     - claim A * A >= 0
     - claim X * A * X' >= 0
     - assume symmetric(A) ;; claim A >= 0
     + assume semidefinite(A) ;; claim a^2 * X * A * X' >= 0
     - assume semidefinite(A) ;; claim u' * A * u > 0
     - assume semidefinite(A) ;; claim A * u * u' >= 0
     ~ assume semidefinite(A) ;; claim inv(A) >= 0 ! not assumed
     + assume positive(A) ;; claim inv(A) >= 0
     + assume positive(A) ;; claim A + inv(A) >= 2 * I(n) as (A - I(n)) * inv(A) * (A - I(n))
     - claim [0, 1; 1, 0] >= 0
     - claim [1, 2; 2, 1] >= 0
     - claim [1, 1; 0, 1] >= 0
     - claim [0, 1; -1, 0]^2 >= 0
     + claim [1, 2; 2, 4] >= 0 as [1, 2] * [1, 2]'`,
  ],
  "readings of the text": [
    "size m, n ;; scalar a, b ;; matrix A(m, m), X(m, n), u(m, 1), v(m, 1)",
    `- claim A^2' == A^2
     + claim A^2' == (A^2)'
     + claim A^(2)'' == A^2
     + claim A^(2') == A^2
     + claim A'^2 == (A * A)'
     - assume invertible(A) ;; claim A^-1' == inv(A)
     + assume invertible(A) ;; claim A^-1' * A' == I(m)
     + claim [[1; 2], [3; 4]] == [1, 3; 2, 4]
     + claim [[1, 2], [3, 4]] == [1, 2; 3, 4]
     + claim [a, b] == [a; b]
     + claim [u, v] == [u'; v']'
     + claim [[u; a], [v; b]] == [u, v; a, b]
     + claim [u; 0]' * [v; a] == u' * v
     + claim [a - b; -a] == [a-b, -a]
     + let pair(x, y) = [x, y] ;; assume m == 1 ;; claim pair(u, v) * pair(a, b) == a * u + b * v
     + let trace(x) = 2 * x ;; scalar vec, log ;; claim trace(vec * log) == 2 * log * vec
     + claim (n > 1 ? A - A : 0) == 0
     + claim c(i, j): i >= 1 for 1 <= i and j <= n
     + claim c(i, j): j >= 1 for 1 <= i, i <= j
     + claim c(i, j): j < i + 1 for 1 <= i, j <= i`,
  ],
  witnesses: [
    "size m, n ;; integer h ;; scalar a, b ;; function f(k), w(i, j) ;; family M(m, m) ;; matrix A(n, n), X(n, m)",
    `? assume nn(i, j): w(i, j) >= 0 for 1 <= i <= n, 1 <= j <= n ;; assume n < 1 ;; claim 1 == 2 ! no instance was found
     ? assume 2^99999 > a ;; assume n < 1 ;; claim 1 == 2
     ? assume up(k): f(k) >= k for k >= 0 ;; assume down(k): f(k) <= 100 for k >= 0 ;; claim a == a ! no instance was found
     ? assume up(k): k <= 5000 for k >= 0 ;; claim a == a ! no instance was found
     ? assume up(k): k != 10^13 ;; claim a == a ! no instance was found
     ? assume up(k): k != 4000 for 1 <= k <= 5000 ;; claim a == a ! no instance was found
     ? assume positive(f) ;; assume up(k): f(k) <= k + 50 ;; claim a == a ! no instance was found
     ? assume even(f) ;; assume up(k): f(k) == k ;; claim a == a ! no instance was found
     ? assume a^2 == 2 ;; claim a^4 == 4 ! no instance was found
     ? assume m == n + 1 ;; assume m <= n ;; claim a == b ! no instance was found
     ? assume m > n ;; assume X' * X == I(m) ;; claim a == a ! no instance was found
     ? claim c(k): 1 == 2 for k > n, k < 1 ! no instance was found
     + assume up(t): f(t) >= 1 for 1990 <= t <= 2020 ;; claim f(2000) >= 1
     - assume up(t): f(t) >= 1 for 1990 <= t <= 2020 ;; claim f(2021) >= 1
     - assume up(t): f(t) >= 1 for 1990 <= t <= 2020 ;; claim f(2000) >= 2
     + assume up(t): f(t) >= 1 for t == 0 or t > 1000000 ;; claim f(2000000) >= 1
     - assume up(t): f(t) >= 1 for t * t <= 10000 ;; claim f(101) >= 1
     + assume up(t): f(t) >= 1 for 1 <= t <= 1000000000 ;; claim f(100000000) > 0
     + assume up(k): f(k) >= 0 for k >= 0 ;; claim (A')' == A
     + assume up(k): f(k) >= 0 for k >= 0 ;; claim sum(k, 1, n, f(k)) >= 0
     - assume up(k): f(k) >= 0 for k >= 0 ;; claim f(-1) >= 0
     - assume up(k): f(k) >= 0 for k >= 0 ;; claim f(1) == f(2)
     + assume up(k): f(k + 1) > f(k) ;; claim f(h + 2) > f(h)
     + assume twice(k): f(k) == 2 * f(k - 1) for k >= 1 ;; claim f(3) == 8 * f(0)
     - assume twice(k): f(k) == 2 * f(k - 1) for k >= 1 ;; claim f(3) == 6 * f(0)
     + assume away(k): f(k) != 0 for k >= 0 ;; claim f(n) / f(n) == 1
     + assume same(i, j): w(i, j) == w(j, i) ;; claim w(1, n) == w(n, 1)
     + assume up(k): M(k) >= I(m) for k >= 1 ;; claim M(1) > 0
     - assume up(k): M(k) >= I(m) for k >= 1 ;; claim M(0) >= 0
     + assume n >= 20 ;; claim (A')' == A
     - assume n >= 20 ;; claim A' == A
     + assume n >= 10^6 ;; assume invertible(A) ;; claim inv(A) * A == I(n)
     + assume n >= 40 ;; assume m >= 12 ;; assume positive(A) ;; assume invertible(X' * inv(A) * X) ;; claim a == a
     + assume n >= 20 ;; assume nn(i, j): w(i, j) >= 1 for 1 <= i <= n, 1 <= j <= n ;; claim w(20, 1) > 0
     + assume n >= 12 ;; matrix K(n, n) ;; assume K == A * A' ;; claim K >= 0
     + assume a > 10^9 ;; assume a < 10^9 + 1 / 1000 ;; claim a > 0
     + assume 3 * h == n + 1000 ;; claim h > 333
     - claim c(k): k < 5000 for k > 4998
     + assume n == 2 * m + 1 ;; claim trace(I(n)) == 2 * m + 1
     + size p ;; assume p == n - m ;; claim det([I(m), 0; 0, 2 * I(p)] * A) == 2^p * det(A)
     + let T(B) = sum(k, 1, n - 1, B + I(m)) ;; claim T(M(0)) == (n - 1) * (M(0) + I(m))
     - let T(B) = sum(k, 1, n - 1, B + I(m)) ;; claim T(M(0)) == n * (M(0) + I(m))`,
  ],
  induction: [
    "integer h ;; define d(k) = k <= 0 ? 1 : 2 * d(k - 1)",
    `+ claim p(k): d(k) == 2^k for k >= 0 by unfold(d(k)) + (k == 0 ? 0 : 2 * p(k - 1))
     - claim p(k): d(k) == 3 * 2^k for k >= 0 by unfold(d(k)) + (k == 0 ? 0 : 2 * p(k - 1))
     - claim p(k): d(k) == 2^k by unfold(d(k)) + (k == 0 ? 0 : 2 * p(k - 1))
     ~ claim p(k): d(k) == 2^k for k >= 0 by unfold(d(k)) + 2 * p(k - 1) ! p is cited outside its range
     - claim p(k): k == 5 for k >= 0 by p(k)
     - claim p(k): h == 5 for k >= 0 by p(k + 1)
     - claim p(k): h == 5 by p(k - 1)
     - claim p(k): h == 5 for k <= 0 by p(k - 1)
     - claim p: h == 5 by p
     - claim p: h >= 5 as p
     - claim h == 5 by h - 5
     ~ claim h == h by h ! not a combination of equalities
     ~ claim p(k): d(k) == d(k) for k >= 0 by p(k) ! only at a smaller first argument
     - claim wrong: h == 5 ;; claim 2 * h == 10 by 2 * wrong
     ? claim wrong: h == 5 ;; claim h == h by 0 * wrong ! it cites wrong, which is not proved
     + claim one: d(0) == 1 by unfold(d(0)) ;; claim d(1) == 2 by unfold(d(1)) + 2 * one
     + claim p(k): d(k) >= 1 for k >= 0 as k == 0 ? 0 : 2 * p(k - 1) + 1 by unfold(d(k))`,
  ],
};

const VERDICTS = { "+": "proved", "-": "refuted", "?": "undecided" };

describe.each(Object.entries(TOPICS))("%s", (_, [declarations, table]) => {
  test.each(rowsOf(table))("%s", (row) => {
    const [statements, reason = ""] = row.slice(2).split(" ! ");
    const text = linesOf(`${declarations} ;; ${statements}`);
    if ("-~".includes(row[0])) expect(objection(text)).toContain(reason);
    if (row[0] === "~") return;
    const result = resultOf(text);
    expect(result.verdict, result.reason).toBe(VERDICTS[row[0]]);
    expect(result.reason ?? "").toContain(reason);
  });
});
