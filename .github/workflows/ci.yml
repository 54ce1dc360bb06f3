name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  quick:
    runs-on: ubuntu-latest
    env:
      # The runner has the newest stable Rust, in which a new lint could block a release.
      RUSTUP_TOOLCHAIN: "1.95.0"
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - run: .ci/quick

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: quick
    runs-on: ubuntu-latest
    container: debian:12
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - run: .ci/release "$GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
