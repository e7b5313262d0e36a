import { fraction, type Fraction } from "mathjs";

/**
 * A polynomial over the rationals in normal form: monomial to coefficient, with no zero coefficient.
 * A monomial is its variables, sorted and repeated: "a a b" is a^2 b, and "" is 1.
 * So a polynomial is zero for all values of its variables exactly when the map is empty.
 */
export type Polynomial = ReadonlyMap<string, Fraction>;

const namesIn = (monomial: string): string[] => (monomial === "" ? [] : monomial.split(" "));

function collect(terms: Iterable<readonly [string, Fraction]>): Polynomial {
  const sum = new Map<string, Fraction>();
  for (const [monomial, coefficient] of terms) {
    const total = sum.get(monomial)?.add(coefficient) ?? coefficient;
    if (total.n === 0n) sum.delete(monomial);
    else sum.set(monomial, total);
  }
  return sum;
}

export const constant = (value: Fraction): Polynomial => collect([["", value]]);
export const variable = (name: string): Polynomial => collect([[name, fraction(1)]]);
export const variablesOf = (p: Polynomial): string[] => [...p.keys()].flatMap(namesIn);

/** The value of a polynomial that has no variable, and otherwise `undefined`. */
export const constantValue = (p: Polynomial): Fraction | undefined =>
  p.size === 0 ? fraction(0) : p.size === 1 ? p.get("") : undefined;

export const add = (p: Polynomial, q: Polynomial): Polynomial => collect([...p, ...q]);
export const negate = (p: Polynomial): Polynomial => collect([...p].map(([m, c]) => [m, c.neg()]));

export function multiply(p: Polynomial, q: Polynomial): Polynomial {
  const times = (m: string, n: string): string => [...namesIn(m), ...namesIn(n)].sort().join(" ");
  return collect([...p].flatMap(([m, c]) => [...q].map(([n, d]) => [times(m, n), c.mul(d)])));
}

export function substitute(p: Polynomial, name: string, value: Fraction): Polynomial {
  return collect(
    [...p].map(([monomial, coefficient]) => {
      const names = namesIn(monomial);
      const others = names.filter((other) => other !== name);
      return [others.join(" "), coefficient.mul(value.pow(names.length - others.length))];
    }),
  );
}

// Graded lexicographic order, which multiplication preserves.
function leadingTerm(p: Polynomial): [string[], Fraction] {
  const [monomial, coefficient] = [...p].reduce((best, term) => {
    const excess = namesIn(term[0]).length - namesIn(best[0]).length;
    return excess > 0 || (excess === 0 && term[0] < best[0]) ? term : best;
  });
  return [namesIn(monomial), coefficient];
}

/** The q with p = q * divisor, if there is one. Each step keeps p = q * divisor + rest. */
export function divide(p: Polynomial, divisor: Polynomial): Polynomial | undefined {
  const [divisorNames, divisorCoefficient] = leadingTerm(divisor);
  let quotient = collect([]);
  for (let rest = p; rest.size > 0;) {
    const [names, coefficient] = leadingTerm(rest);
    for (const name of divisorNames) {
      if (!names.includes(name)) return undefined;
      names.splice(names.indexOf(name), 1);
    }
    const term = collect([[names.join(" "), coefficient.div(divisorCoefficient)]]);
    quotient = add(quotient, term);
    rest = add(rest, multiply(negate(term), divisor));
  }
  return quotient;
}
