name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  quick:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: .ci/quick

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: quick
    runs-on: ubuntu-latest
    container: debian:12
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - run: .ci/release "$GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
