// The exact matrix that a normal form of the kernel stands for, from the definition of each atom and letter.
import { fraction } from "../../src/prover/fractions.js";
import * as exact from "../../src/prover/instances/exact.js";

const { ofInteger, multiply } = exact;
const total = (all, zero = ofInteger(0)) => all.reduce(exact.add, zero);
const zeros = (rows, cols) => exact.tabulate(rows, cols, () => exact.ZERO);

function power(base, count) {
  return Array(Math.abs(count))
    .fill(count < 0 ? exact.inverse(base) : base)
    .reduce(multiply, ofInteger(1));
}

/** How often 2 divides a fraction, plus 5 times how often 3 does. Like log |x|, it turns products into sums. */
function valuation([[{ n, d }]]) {
  if (n === 0n) throw new exact.NoValue();
  const times = (whole, prime) => (whole % prime === 0n ? 1 + times(whole / prime, prime) : 0);
  return ofInteger(times(n, 2n) - times(d, 2n) + 5 * (times(n, 3n) - times(d, 3n)));
}

function unbound(name) {
  throw new Error(`${name} has no value`);
}

/** `wholes` has the sizes and indices, and `valueOf(name, args)` every other name's matrix. */
export function meaningAt(wholes, valueOf) {
  const whole = (form) =>
    [...form].reduce((sum, [name, count]) => sum + count * (name ? wholes[name] : 1), 0);
  const size = ({ terms }) =>
    terms.reduce(
      (sum, { factor, names }) => sum + names.reduce((a, name) => a * wholes[name], factor),
      0,
    );

  /** From 1 to a last index below 1, a sum is minus the terms between. */
  function sum({ index, last }, term, zero) {
    const end = whole(last);
    const terms = Array.from({ length: Math.abs(end) }, (_, k) =>
      term(meaningAt({ ...wholes, [index]: end > 0 ? k + 1 : -k }, valueOf)),
    );
    return exact.scale(fraction(Math.sign(end)), total(terms, zero));
  }

  const ATOMS = {
    integer: ({ key }) => ofInteger(wholes[key] ?? unbound(key)),
    value: ({ name, args }) => valueOf(name, args.map(whole)),
    power: ({ base, exponent }) =>
      power(
        polynomial(base),
        exponent.reduce((a, name) => a * wholes[name], 1),
      ),
    log: ({ base }) => valuation(polynomial(base)),
    trace: (atom) => exact.trace(word(atom.word)),
    det: ({ matrix }) => [[exact.eliminate(value(matrix)).determinant]],
    sum: (atom) => sum(atom, (inner) => inner.monomial(atom.body), ofInteger(0)),
  };
  const LETTERS = {
    named: ATOMS.value,
    inverse: ({ matrix }) => exact.inverse(value(matrix)),
    kron: ({ parts }) => parts.map(word).reduce(exact.kronecker),
    vec: (letter) => exact.vec(word(letter.word)),
    select({ rows, cols, offset, isTurned }) {
      const [long, short] = (isTurned ? [cols, rows] : [rows, cols]).map(size);
      return exact.tabulate(long, short, (i, j) => fraction(+(i === j + size(offset))));
    },
    sum: (letter) =>
      sum(
        letter,
        (inner) => multiply(inner.monomial(letter.body), inner.word(letter.word)),
        zeros(size(letter.word.rows), size(letter.word.cols)),
      ),
  };

  // The powers of i are left to the tests of cosq.
  function atom(each) {
    if (each.key.includes("%i")) throw new exact.NoValue();
    return ATOMS[each.kind](each);
  }
  const monomial = (factors) =>
    factors.map(([each, count]) => power(atom(each), count)).reduce(multiply, ofInteger(1));
  const polynomial = (p) =>
    total([...p.values()].map((term) => exact.scale(term.coefficient, monomial(term.monomial))));
  const letter = (each) =>
    each.isTurned ? exact.transpose(LETTERS[each.kind](each)) : LETTERS[each.kind](each);
  const word = ({ letters, rows }) =>
    letters.map(letter).reduce(multiply, exact.identity(size(rows)));

  function value(given) {
    if (Array.isArray(given)) return given.map((row) => row.map((entry) => value(entry)[0][0]));
    if (given.numerator)
      return given.poles
        .map((pole) => exact.inverse(polynomial(pole)))
        .reduce(multiply, polynomial(given.numerator));
    const terms = [...given.terms.values()].map((term) =>
      multiply(value(term.coefficient), word(term.word)),
    );
    return total(terms, zeros(size(given.rows), size(given.cols)));
  }

  return { value, word, monomial, whole };
}
