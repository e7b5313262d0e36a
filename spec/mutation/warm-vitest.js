// Stands in for vitest under the warm runner. It only collects the tests, and keeps the real `expect`.

export const { expect } = globalThis.warm;

const withEach = (declare) =>
  Object.assign(declare, {
    each: (rows) => (name, body) => {
      const areLists = rows.every(Array.isArray);
      for (const row of rows) declare(name, () => body(...(areLists ? row : [row])));
    },
  });

export const describe = withEach((_, body) => body());
export const test = withEach((name, body) =>
  globalThis.warm.tests.push({ name, body: () => body({ task: { meta: {} } }) }),
);
export const it = test;

// Tests use these only to say which claim they bear on, and no verdicts are printed here.
export const TestRunner = { getCurrentTest: () => undefined };
export const beforeEach = () => undefined;
