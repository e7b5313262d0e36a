// Identities and inequalities of the kind in Petersen and Pedersen's Matrix Cookbook, Harville's Matrix
// Algebra From a Statistician's Perspective, and Rasmussen and Williams's Gaussian Processes for Machine
// Learning. None has a hint. In each row, <right|wrong> marks the slip that makes its false twin.

const GENERAL = `size m, n, p, q ;; scalar s, t
  matrix A(m, m), B(m, m), C(n, n), D(n, n), U(m, n), W(n, m), V(m, n), E(p, p), F(n, p), G(p, q), H(p, m)
  matrix u(m, 1), v(m, 1), x(n, 1), y(n, 1)`;

const REGRESSION = `size n, p, q ;; scalar s
  matrix X(n, p), Z(n, q), S(n, n), V(n, n), P(p, p), L(p, n), C(p, p), y(n, 1), b(p, 1), a(p, 1)
  let hat = X * inv(X' * X) * X' ;; let information = X' * inv(S) * X
  let ols = inv(X' * X) * X' ;; let gls = inv(information) * X' * inv(S)`;

/** "i(A, B)" assumes each invertible, "p(...)" positive, "n(...)" semidefinite, and "y(...)" symmetric. */
export const TEXTBOOK: Record<string, [declarations: string, rows: string]> = {
  inverses: [
    GENERAL,
    `i(A; B) inv(A * B) == <inv(B) * inv(A)|inv(A) * inv(B)>
     i(A) inv(A') == inv(A)<'|>
     i(A; C; A + U * C * W; inv(C) + W * inv(A) * U) inv(A + U * C * W) == inv(A) <-|+> inv(A) * U * inv(inv(C) + W * inv(A) * U) * W * inv(A)
     i(A; C; inv(C) + W * inv(A) * U) inv(A + U * C * W) == inv(A) - inv(A) * U * inv(inv(C) + W * inv(A) * U) * W * <inv(A)|A>
     p(A; C) inv(A + U * C * U') == inv(A) - inv(A) * U * inv(<inv(C)|C> + U' * inv(A) * U) * U' * inv(A)
     p(A; C) inv(inv(C) + U' * inv(A) * U) * U' * inv(A) == <C|inv(C)> * U' * inv(U * C * U' + A)
     i(A; I(n) + W * inv(A) * U) inv(A + U * W) == inv(A) - inv(A) * U * inv(I(n) <+|-> W * inv(A) * U) * W * inv(A)
     i(A) assume 1 + v' * inv(A) * u != 0 ;; inv(A + u * v') == inv(A) - inv(A) * <u * v'|v * u'> * inv(A) / (1 + v' * inv(A) * u)
     i(A; A + u * v') inv(A + u * v') == inv(A) <-|+> (inv(A) * u * v' * inv(A)) / (1 + v' * inv(A) * u)
     p(A) inv(A + u * u') * u == inv(A) * u / (<1|2> + u' * inv(A) * u)
     i(A) assume u' * inv(A) * u != 1 ;; inv(A - u * u') == inv(A) <+|-> inv(A) * u * u' * inv(A) * inv(1 - u' * inv(A) * u)
     assume s > 0 ;; inv(I(m) + s * u * u') == I(m) - <s|1> * u * u' / (1 + s * u' * u)
     i(A; A + I(m)) inv(I(m) + inv(A)) == <A * |>inv(A + I(m))
     i(A; A + U * U') inv(A + U * U') * U == inv(A) * U * inv(I(n) + U' * inv(A) * U)<| * 2>
     i(A; B; A + B) inv(inv(A) + inv(B)) == A * inv(A + B) * <B|A>
     i(A + B) A - A * inv(A + B) * A == B <-|+> B * inv(A + B) * B
     i(A; B) inv(A) + inv(B) == inv(A) * (A + B) * inv(<B|A>)
     i(I(m) + U * W) inv(I(m) + U * W) == I(m) <-|+> U * inv(I(n) + W * U) * W
     i(I(m) + A * B) inv(I(m) + A * B) * A == A * inv(I(m) + B * A)<|'>
     p(s) inv(U' * U + s * I(n)) * U' == U' * inv(U * U' + <s * |>I(m))
     i(A; B) inv(A) - inv(B) == inv(A) * (<B - A|A - B>) * inv(B)
     i(A + B; A - B) inv((A + B) * (A - B)) == <inv(A - B) * inv(A + B)|inv(A + B) * inv(A - B)>
     i(s * A + t * B) inv(s * A + t * B) * (s * A + t * B) == <|s * >I(m)
     p(A) n(B) inv(I(m) + A * B) * A == inv(inv(A) + <B|2 * B>)
     p(A; s) inv(A + s * I(m)) * A == I(m) - <s * |>inv(A + s * I(m))`,
  ],
  determinants: [
    GENERAL,
    `det(s * A) == s<^m|> * det(A)
     det(-A) == (-1)^<m|n> * det(A)
     det(s * (A + B)) == s^<m|2> * det(A + B)
     det((s + t) * A) == <(s + t)^m|(s^m + t^m)> * det(A)
     det(A / n) == det(A) / n<^m|>
     det(A^3) == det(A)^<3|2>
     det((A + B) * (A - B)) == det(A + B) * det(A <-|+> B)
     det(kron(A, C)) == <det(A)^n * det(C)^m|det(A)^m * det(C)^n>
     det(kron(A + B, C)) == det(A + B)^n * det(C)<^m|>
     det(kron(kron(A, C), E)) == det(A)^(n * p) * det(C)^(m * p) * det(E)^(m <*|+> n)
     det(kron(A, I(n))) == det(A)<^n|>
     det(I(m) + u * v') == 1 <+|-> u' * v
     det(I(m) + U * W) == det(I(n) <+|-> W * U)
     det(I(m) - s * U * V') == det(I(n) - <s * |>V' * U)
     i(A) det(A + u * v') == det(A) * (1 + <v' * inv(A) * u|u' * inv(A) * v>)
     i(A) det(A + U * W) == det(A) * det(I(n) + W * <inv(A)|A> * U)
     i(A; C) det(A + U * C * V') == det(A) * <det(C) * |>det(inv(C) + V' * inv(A) * U)
     i(A) det(A * B * inv(A)) == det(<B|A>)
     i(A) det(A * B * inv(A) - s * I(m)) == det(B <-|+> s * I(m))
     i(A; B) det(inv(A) + inv(B)) == det(A + B) / det(A <* B|>)
     i(A) det(det(A) * inv(A)) == det(A)^(m <- 1|>)
     assume s != 0 ;; det(s * I(m) + U * U') == s^(<m - n|n - m>) * det(s * I(n) + U' * U)
     p(A; B) det(A - A * inv(A + B) * A) == det(A) * det(<B|A>) / det(A + B)
     p(A; B) log(det(A * B)) == log(det(A)) <+|*> log(det(B))
     p(A) log(det(inv(A))) == <-|>log(det(A))
     p(A; s) log(det(s * A)) == <m * |>log(s) + log(det(A))
     p(A; C) log(det(kron(A, C))) == <n|m> * log(det(A)) + m * log(det(C))
     assume det(A) > 0 ;; log(det(A * A')) == <2 * |>log(det(A))
     i(A) log(det(A * A')) == log(det(A)^<2|4>)
     p(A; C) log(det(A + U * C * U')) == log(det(A)) <+|-> log(det(C)) + log(det(inv(C) + U' * inv(A) * U))
     n(A) p(s) log(det(A + s * I(m))) == <m * |>log(s) + log(det(I(m) + A / s))
     p(A; B) log(det(I(m) + A * B)) == log(det(A)) + log(det(<inv(A)|A> + B))
     p(A) log(det(A + u * u')) == log(det(A)) + log(1 + u' * <inv(A)|A> * u)
     p(s; t) log(4 * s^2 / t) == <2|4> * log(2 * s) - log(t)`,
  ],
  "trace and vec": [
    GENERAL,
    `trace(s * A + B') == <s * |>trace(A) + trace(B)
     trace(U * W) == trace(<W * U|W * U * W * U>)
     trace(U * F * H) == trace(H * U * F)<| + 1>
     trace(A * B * A' * B) == trace(B * <A * B * A'|A * A' * B>)
     trace(u * v') == <v|u>' * u
     u' * A * v == trace(A * <v * u'|u * v'>)
     trace(I(m * n)) == m <*|+> n
     i(A) trace(A * B * inv(A)) == trace(<B|A>)
     trace(kron(A, C)) == trace(A) <*|+> trace(C)
     trace(kron(A, C) * kron(B, D)) == trace(A * B) * trace(C * D<|'>)
     y(A) assume B' == -B ;; trace(A * B) == <0|trace(A)>
     p(A; B) trace(inv(A + B) * A) + trace(B * inv(A + B)) == <m|1>
     vec(A * U * C) == kron(C<'|>, A) * vec(U)
     vec(U * F) == kron(<I(p), U|U, I(p)>) * vec(F)
     vec(U * F) == kron(F', I(m)) * vec(<U|V>)
     vec(s * U + V) == <s * |>vec(U) + vec(V)
     vec(u * x') == kron(<x, u|u, x>)
     vec(u) + vec(v') == u <+|-> v
     trace(U' * V) == vec(U)' * vec(<V|U>)
     trace(A * B) == vec(A<'|>)' * vec(B)
     trace(U' * A * V * C) == vec(U)' * kron(C<'|>, A) * vec(V)
     u' * U * x == kron(<x', u'|u', x'>) * vec(U)
     u' * U * C * U' * v == vec(U)' * kron(C, <u * v'|v * u'>) * vec(U)
     vec(A * U + U * C) == (kron(I(n), A) + kron(C<'|>, I(m))) * vec(U)
     i(A; C) inv(kron(C, A)) * vec(U) == vec(inv(A) * U * inv(C)<'|>)
     vec([u, v]) == <[u; v]|[v; u]>
     vec([A, U]) == [vec(A); vec(<U|V>)]
     kron(u, x') == <u * x'|2 * u * x'>
     kron(u, C) * x == kron(u, C<|'> * x)
     kron(s * A, t * C) == s <* t |>* kron(A, C)
     p(A; C) inv(kron(A + I(m), C)) == kron(inv(A + I(m)), <inv(C)|C>)`,
  ],
  blocks: [
    GENERAL,
    `[A, U; W, D] * [u; x] == [A * u + U * x; W * u + D<|'> * x]
     [A, U; W, D]' == [A', W'; U', D<'|>]
     [A, U; W, D] * [B, V; U', C] == [A * B + U * U', A * V + U * C; W * B + D * U', W * V + <D * C|C * D>]
     [u; x]' * [A, U; W, D] * [u; x] == u' * A * u + u' * U * x + x' * <W|U'> * u + x' * D * x
     [A, U] * [A, U]' == A * A' + <|2 * >U * U'
     [I(m), 0; 0, <|2 * >I(n)] == I(m + n)
     [[A, U], [W, D]] + [B, 0; 0, C] == [A + B, U; W, D <+|-> C]
     [A, u, U] * [v; s; x] == [A, u] * [v; <s|t>] + U * x
     trace([A, U; W, D]) == trace(A) <+|*> trace(D)
     kron([A, U; W, D], E) == [kron(A, E), kron(U, E); kron(W, E), kron(<D, E|E, D>)]
     kron([s, 1; 0, t], A) == [s * A, A; 0, <t|s> * A]
     kron(I(2), A) == [A, 0; 0, A<|'>]
     det([A, 0; 0, D]) == det(A) <*|+> det(D)
     det([A, U; 0, D]) == det(A) * det(D)<| + det(U * W)>
     det([A, 0; W, D]) == <|-> det(A) * det(D)
     det([A, U, H'; 0, D, F; 0, 0, E]) == det(A) * det(D) <* det(E)|>
     i(A) det([A, U; W, D]) == det(A) * det(D <-|+> W * inv(A) * U)
     i(D) det([A, U; W, D]) == det(D) * det(A - U * <inv(D)|D> * W)
     i(A; D) det(A) * det(D - W * inv(A) * U) == det(D) * det(A <-|+> U * inv(D) * W)
     i(A) det([A, u; v', s]) == det(A) * (s - <v' * inv(A) * u|u' * inv(A) * v>)
     det([A, B; B, A]) == det(A + B) * det(A <-|+> B)
     det([I(m), U; W, I(n)]) == det(I(m) <-|+> U * W)
     i(A; D) inv([A, 0; 0, D]) == [inv(A), 0; 0, <inv(D)|D>]
     i(A; D) inv([A, U; 0, D]) == [inv(A), <-|>inv(A) * U * inv(D); 0, inv(D)]
     let S = D - W * inv(A) * U ;; i(A; S) inv([A, U; W, D]) == [inv(A) <+|-> inv(A) * U * inv(S) * W * inv(A), -inv(A) * U * inv(S); -inv(S) * W * inv(A), inv(S)]
     let S = A - U * inv(D) * W ;; i(D; [A, U; W, D]) inv([A, U; W, D]) == [inv(S), <-|>inv(S) * U * inv(D); -inv(D) * W * inv(S), inv(D) + inv(D) * W * inv(S) * U * inv(D)]
     let S = D - W * inv(A) * U ;; let T = A - U * inv(D) * W ;; i(A; D; S) inv([A, U; W, D]) == [inv(T), -inv(A) * U * inv(S); <-|>inv(S) * W * inv(A), inv(S)]
     let r = s - u' * inv(A) * u ;; p(A) assume r != 0 ;; inv([A, u; u', s]) == [inv(A) + inv(A) * u * u' * inv(A) / r, -inv(A) * u / r; -u' * inv(A) / r, <1|s> / r]
     i(A) [A, U; W, D] == [I(m), 0; W * inv(A), I(n)] * [A, 0; 0, D <-|+> W * inv(A) * U] * [I(m), inv(A) * U; 0, I(n)]
     p([A, U; U', D]) [u; x]' * inv([A, U; U', D]) * [u; x] == u' * inv(A) * u <+|-> (x - U' * inv(A) * u)' * inv(D - U' * inv(A) * U) * (x - U' * inv(A) * u)
     p([A, U; U', D]) log(det([A, U; U', D])) == log(det(A)) + log(det(D <- U' * inv(A) * U|>))
     p(A; C) inv([inv(C) + U' * inv(A) * U, -U' * inv(A); -inv(A) * U, inv(A)]) == [C, C * U'; U * C, <A + |>U * C * U']
     i(A + B; A - B) let P = inv(A + B) ;; let Q = inv(A - B) ;; inv([A, B; B, A]) == [P + Q, P - Q; <P - Q|Q - P>, P + Q] / 2
     i(A; B) inv([0, A; B, 0]) == [0, inv(<B|A>); inv(A), 0]
     matrix K(m + n, m + n) ;; K * [u; x] == K * [u; 0 * x] <+|-> K * [0 * u; x]
     size N ;; assume N == m + n ;; matrix K(N, N) ;; trace(K * [A, 0; 0, D]) == trace([A, 0; 0, D]<|'> * K)`,
  ],
  "assumed equalities": [
    GENERAL,
    `assume A' * A == I(m) ;; (A * u)' * (A * v) == u' * <v|u>
     assume A' * A == I(m) ;; A * A<'|> == I(m)
     assume A' * A == I(m) ;; inv(A) == A<'|>
     assume A' * A == I(m) ;; det(A)<^2|> == 1
     assume A' * A == I(m) ;; trace(A' * B * A<|'>) == trace(B)
     assume A' * A == I(m) ;; det(A * B * A' + s * I(m)) == det(B <+|-> s * I(m))
     assume A' * A == I(m) ;; assume B' * B == I(m) ;; (A * B)' * <A * B|B * A> == I(m)
     assume A' * A == I(m) ;; p(B; s) inv(A * B * A' + s * I(m)) == <A * inv(B + s * I(m)) * A'|A' * inv(B + s * I(m)) * A>
     assume U' * U == I(n) ;; (U * U')^2 == <U * U'|I(m)>
     assume U' * U == I(n) ;; trace(U * U') == <n|m>
     assume U' * U == I(n) ;; U * U' <<=|>=> I(m)
     assume A * A == A ;; (I(m) - A)^2 == I(m) <-|+> A
     assume A * A == A ;; (I(m) - 2 * A)^2 == I(m)<| - A>
     assume A * A == A ;; y(A) I(m) - <|2 * >A >= 0
     assume A * A == A ;; i(A) A == <|-> I(m)
     assume A * A == A ;; assume s != -1 ;; inv(I(m) + s * A) == I(m) <-|+> s / (1 + s) * A
     assume A * A == 0 ;; inv(I(m) - A) == I(m) <+|-> A
     assume U * W * U == U ;; (U * W)^2 == <U * W|I(m)>
     assume A * B == B * A ;; (A + B)^2 == A^2 + <2 * |>A * B + B^2
     assume A * B == B * A ;; i(A) inv(A) * B == B * <inv(A)|A>
     assume A * B == I(m) ;; B * A<|'> == I(m)
     assume A * U == A * V ;; <i(A) |>U == V
     assume W' * W * A == W' * W * B ;; <W * A == W * B|A == B>
     assume U' * U == 0 ;; <U|V> == 0
     assume trace(U' * U) == 0 ;; <U|V> == 0
     assume A * u == s * u ;; A^3 * u == s^<3|2> * u
     assume A * u == s * u ;; i(A) assume s != 0 ;; inv(A) * u == u </|*> s
     assume A * u == s * u ;; assume C * x == t * x ;; kron(A, C) * kron(u, x) == <s * t|(s + t)> * kron(u, x)
     assume u' * u == 1 ;; (I(m) - <2 * |>u * u')^2 == I(m)
     assume u' * u == m ;; (I(m) - u * u' / m)^2 == I(m) <-|+> u * u' / m
     assume u' * v == 0 ;; (u + v)' * (u + v) == u' * u <+|-> v' * v
     assume A == B * B' ;; i(B) u' * inv(A) * u == (inv(B<|'>) * u)' * (inv(B) * u)
     assume s + t == 1 ;; s * A + t * A == <|s * >A
     assume s^2 + t^2 == 1 ;; [s, -t; t, s] * [s, -t; t, s]<'|> == I(2)
     assume m == n ;; det(U * W) == det(U) <*|+> det(W)`,
  ],
  positivity: [
    GENERAL,
    `U' * U <>=|<=> 0
     p(A) n(B) inv(A + B) * (A + B) == <|2 * >I(m)
     p(A; C) kron(A, C) > <0|I(m * n)>
     <n(C)|y(C)> assume A >= B ;; kron(A, C) >= kron(B, C)
     <n(B; C)|n(C) y(B)> assume A >= B ;; assume C >= D ;; kron(A, C) >= kron(B, D)
     <n(A; D)|n(A) y(D)> assume A >= B ;; assume C >= D ;; kron(A, C) >= kron(B, D)
     p(B; D) assume A >= B<| - I(m)> + I(m) ;; assume C >= D ;; kron(A, C) > kron(B, D)
     p(A) det(A) > <0|1>
     n(A) trace(A) >= <0|1>
     <n(A; B)|n(A) y(B)> trace(A * B) >= 0
     trace(U' * <U|V>) >= 0
     p(A) i(U' * U) det(U' * inv(A) * U) > <0|1>
     p(A) <i(B) |>B * A * B' > 0
     p(A) inv(A) <+|-> U * U' > 0
     p(A) n(B) inv(A) <>=|<=> inv(A + B)
     p(B) assume A >= B ;; inv(B) <>=|<=> inv(A)
     p(A; s) inv(A) <>=|<=> inv(A + s * I(m))
     p(A) n(B) u' * inv(A + B) * u <<=|>=> u' * inv(A) * u
     assume A >= B ;; U' * A * U <>=|<=> U' * B * U
     assume A >= B ;; trace(A) <>=|<=> trace(B)
     p(A) A + inv(A) >= <2|3> * I(m)
     p(A; B) A + B >= <4|5> * inv(inv(A) + inv(B))
     (u' * v)^2 <= (u' * u) * (<v' * v|u' * u>)
     n(A) (u' * A * v)^2 <= (u' * A * u) * (v' * <A * |>v)
     p(A) (u' * v)^2 <= (u' * A * u) * (v' * <inv(A)|A> * v)
     p(A) (u' * A * u) * (u' * inv(A) * u) >= <|2 * >(u' * u)^2
     assume v' * v > 0 ;; u' * u >= <|2 * >(u' * v)^2 / (v' * v)
     trace(U' * V)^2 <= trace(U' * U) * trace(V' * V)<| / 2>
     <2|3> * u' * v <= u' * u + v' * v
     U * V' + V * U' <= U * U' <+ V * V'|>
     assume u' * u > 0 ;; I(m) >= <|2 * >u * u' / (u' * u)
     (u' * u) * I(m) >= <|2 * >u * u'
     [U' * U, U' * V; V' * U, <V' * V|U' * U>] >= 0
     p(A) [A, I(m); I(m), inv(A)<| / 2>] >= 0
     p([A, U; U', D]) D - <|2 * >U' * inv(A) * U > 0
     p(A; D - U' * inv(A) * U) [A, U; U', D<| / 2>] > 0
     n(A) p(s) A - <|2 * >A * inv(A + s * I(m)) * A >= 0
     p(A; C) C - C * U' * inv(U * C * U' + A) * U * C <<=|>=> C
     p(A; C) C - <|2 * >C * U' * inv(U * C * U' + A) * U * C >= 0
     s^2 + t^2 >= <2|3> * s * t
     4 * s^2 + t^2 >= <4|5> * s * t
     assume s > 0 ;; s + 1 / s >= <2|3>
     assume s > -1 ;; assume s < 1 ;; 1 - <|2 * >s^2 > 0`,
  ],
  regression: [
    REGRESSION,
    `i(X' * X) hat * hat == hat<| * 2>
     i(X' * X) (I(n) - hat) * X == <0|X>
     i(X' * X) trace(hat) == <p|n>
     i(X' * X) trace(I(n) - hat) == n <-|+> p
     i(X' * X) I(n) - <|2 * >hat >= 0
     i(X' * X) y' * hat * y <<=|>=> y' * y
     i(X' * X) (y - X * b)' * (y - X * b) >= <y' * (I(n) - hat) * y|y' * y>
     i(X' * X) Z' * Z >= <|2 * >Z' * hat * Z
     i(X' * X) assume L * X == I(p) ;; L * L' <>=|<=> inv(X' * X)
     p(S) i(X' * X) assume L * X == I(p) ;; L * S * L' >= <inv(information)|ols * S * ols'>
     p(S) i(X' * X) assume L * X == I(p) ;; a' * L * S * L' * a <>=|<=> a' * inv(information) * a
     p(S) i(X' * X) ols * S * ols' <>=|<=> inv(information)
     p(S; V) i(X' * X) let G = inv(X' * inv(V) * X) * X' * inv(V) ;; G * S * G' <>=|<=> inv(information)
     p(S) assume L * X == I(p) ;; L * S * L' <>=|<=> inv(information)
     i([X, Z]' * [X, Z]) [X, Z] * inv([X, Z]' * [X, Z]) * [X, Z]' <>=|<=> hat
     p(S) i(information) S >= <|2 * >X * inv(information) * X'
     p(S) i(information) inv(S) - <|2 * >inv(S) * X * gls >= 0
     p(S) i(information) gls * S * gls' == <inv(information)|information>
     p(S) i(X' * X) <assume S * X == X * C ;; |>gls == ols
     p(S) i(X' * X; C) assume S * X == X * C ;; inv(information) == <ols * S * ols'|inv(X' * X)>
     p(S) i(information) let R = inv(S) - inv(S) * X * gls ;; R * <S * |>R == R
     p(S) i(information) trace((inv(S) - inv(S) * X * gls) * S) == n <- p|>
     p(S) i(information) (y - X * b)' * inv(S) * (y - X * b) == (y - X * gls * y)' * inv(S) * (y - X * gls * y) <+|-> (b - gls * y)' * information * (b - gls * y)
     i(X' * X) p(s) inv(X' * X) <>=|<=> inv(X' * X + s * I(p))
     i(X' * X; Z' * (I(n) - hat) * Z) [0 * Z' * X, I(q)] * inv([X, Z]' * [X, Z]) * [X, Z]' * y == inv(Z' * (I(n) - hat) * Z) * Z' * <(I(n) - hat) * |>y
     i(X' * X; Z' * Z) <assume X' * Z == 0 ;; |i([X, Z]' * [X, Z]) >[X, Z] * inv([X, Z]' * [X, Z]) * [X, Z]' == hat + Z * inv(Z' * Z) * Z'
     i(X' * X; X' * X - a * a') inv(X' * X - a * a') * a == inv(X' * X) * a / (1 <-|+> a' * inv(X' * X) * a)
     i(X' * X; C) X * C * inv((X * C)' * X * C) * (X * C)' == <hat|I(n)>
     p(P; s) a' * inv(X' * X / s + inv(P)) * X' * y / s == a' * P * X' * inv(X * P * X' + <s * |>I(n)) * y
     p(P; s) inv(X' * X / s + inv(P)) == P <-|+> P * X' * inv(X * P * X' + s * I(n)) * X * P
     p(S; V) inv(inv(S) + inv(V)) * (inv(S) * y + inv(V) * X * b) == V * inv(S + V) * y + <S|V> * inv(S + V) * X * b
     i(X' * X) assume X' * X * b == X' * y ;; X * b == <hat * |>y`,
  ],
  sums: [
    `size m, n, p ;; function a(i, j), c(i, j, k), f(i), g(i), w(i), gamma(h)
     family M(p, p), x(p, 1) ;; matrix A(p, p), b(p, 1)`,
    `sum(i, 1, m, sum(j, 1, n, a(i, j))) == sum(j, 1, n, sum(i, 1, m, a(<i, j|j, i>)))
     sum(i, 1, n, sum(j, 1, n, a(i, j) * f(i) * g(j))) == sum(j, 1, n, g(j) * sum(i, 1, n, a(i, j) * f(<i|j>)))
     sum(i, 1, n, sum(j, 1, n, a(i, j))) == sum(i, 1, n, sum(j, 1, <n|i>, a(j, i)))
     sum(i, 1, n, sum(j, 1, i, a(i, j))) == sum(j, 1, n, sum(i, <j|j + 1>, n, a(i, j)))
     sum(i, 0, n, sum(j, 0, n - i, a(i, j))) == sum(j, 0, n, sum(i, <0|1>, n - j, a(i, j)))
     sum(i, 1, n, sum(j, 1, i, f(j))) == sum(j, 1, n, (n <+ 1 |>- j) * f(j))
     sum(i, 2, m + 1, sum(j, 0, n, a(i, j))) == sum(j, 0, n, sum(i, 2, m<| - 1> + 1, a(i, j)))
     sum(i, 1, m, sum(j, 1, n, sum(k, 1, p, c(i, j, k)))) == sum(k, 1, p, sum(i, 1, m, sum(j, 1, n, c(i, <j, k|k, j>))))
     sum(i, 1, n, sum(j, 1, m, f(i) * gamma(i - j) * g(j))) == sum(j, 1, m, sum(i, 1, n, f(i) * gamma(<i - j|j - i>) * g(j)))
     sum(i, 1, n, sum(j, 1, m, a(i, j) * M(i))) == sum(j, 1, m, sum(i, 1, n, a(i, j) * M(<i|j>)))
     sum(k, 1, n + 1, M(k)) == sum(k, 0, n - 1, M(k + 1)) + M(n <+ 1|>)
     trace(sum(k, 1, n, f(k) * M(k) * A)) == sum(k, 1, n, f(k) * trace(A<|'> * M(k)))
     sum(k, 1, n, [1; f(k)] * [1; f(k)]') == [n, sum(k, 1, n, f(k)); sum(k, 0, n - 1, f(k <+ 1|>)), sum(k, 1, n, f(k)^2)]
     vec(sum(k, 1, n, M(k))) == sum(k, 1, n, vec(M(k)<|'>))
     kron(sum(k, 1, n, M(k)), A) == sum(k, 1, n, kron(<M(k), A|A, M(k)>))
     sum(k, 1, n, (x(k)' * b)^2) == b' * sum(k, 1, n, x(k) * x(k)') * b<| * n>
     sum(k, 1, n, x(k) * (f(k) - x(k)' * b)) == sum(k, 1, n, f(k) * x(k)) <-|+> sum(k, 1, n, x(k) * x(k)') * b
     let mean = sum(k, 1, n, x(k)) / n ;; sum(k, 1, n, (x(k) - mean) * (x(k) - mean)') == sum(k, 1, n, x(k) * x(k)') - <n * |>mean * mean'
     let S = sum(k, 1, n, x(k) * x(k)') ;; i(S) sum(k, 1, n, x(k)' * inv(S) * x(k)) == <p|n>
     p(M) inv(sum(k, 1, n, inv(M(k)))) > <0|I(p)>
     sum(k, 1, n, f(k) * g(k))^2 <= sum(k, 1, n, f(k)^2) * sum(k, 1, n, g(k)^2)<| / 2>
     sum(k, 1, n, f(k))^2 <= <n * |>sum(k, 1, n, f(k)^2)
     p(w) sum(k, 1, n, w(k)) * sum(k, 1, n, 1 / w(k)) >= n^<2|3>
     p(w) sum(k, 1, n, log(2 * w(k))) == <n * |>log(2) + sum(k, 1, n, log(w(k)))`,
  ],
};

const PROPERTIES = { i: "invertible", p: "positive", n: "semidefinite", y: "symmetric" };

/** The file for one row, as it is true or with its slip. */
export function fileOf(declarations: string, row: string, isTrue: boolean): string {
  let rest = row.replace(/<([<>]=|[^<>|]*)\|([<>]=|[^<>|]*)>/, (_, right, wrong) =>
    isTrue ? right : wrong,
  );
  const lines = declarations.split(/\n| ;; /).map((line) => line.trim());
  for (;;) {
    const statement = /^((?:assume|let|size|matrix) .*?) ;; /.exec(rest);
    const short = /^([ipny])\(((?:[^()]|\((?:[^()]|\([^()]*\))*\))*)\) /.exec(rest);
    if (statement) lines.push(statement[1]);
    else if (short)
      lines.push(
        ...short[2].split(/; (?![^[]*\])/).map((each) => `assume ${PROPERTIES[short[1]]}(${each})`),
      );
    else return [...lines, `claim ${rest}`].join("\n");
    rest = rest.slice((statement ?? short)[0].length);
  }
}
