name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm ci && npm test
      - run: npx lattice-pbe check --suite full -- npx lattice-pbe serve

  # The README's first command, and the tests that do not rely on POSIX signals or a POSIX shell.
  other-systems:
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - run: npx lattice-pbe check --suite standard -- npx lattice-pbe serve
      - run: npx vitest run --project spec --project proofs proofs spec/families spec/numerics spec/models spec/estimators spec/theory spec/inference spec/oracle
      - run: npx vitest run spec/conformance/adapters.test.ts spec/external/slow-adapters.test.ts -t "leaves no process behind|passes when"
