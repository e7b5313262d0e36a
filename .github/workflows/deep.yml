name: deep

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
    inputs:
      seed:
        description: A seed to replay. By default it is the run's id, which is new each time.
        required: false

permissions:
  contents: read

jobs:
  deep:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    env:
      LATTICE_PBE_SEED: ${{ inputs.seed || github.run_id }}
      LATTICE_PBE_DEPTH: 5
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci && npm test
