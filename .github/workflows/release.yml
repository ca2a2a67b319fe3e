# A tag such as v0.2.0 tests on Linux and Windows, makes both packages, and attaches them to a draft
# release. Started by hand, it stops before the release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  debian:
    # A package installs only where the C library is as new as its maker's. This one's is older
    # than Debian 12's.
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - name: Install Rust
        run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile default
      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: |
          id=$(cargo pkgid)
          test "$GITHUB_REF_NAME" = "v${id##*[#@]}"
      - run: .ci/run
      - run: .ci/debian-package
      - name: Install the package, and write a simulated tag
        run: |
          sudo apt-get update
          sudo apt-get install -y ./target/packages/*.deb
          tagwright-cli tag write assets/examples/sustainment.json --port simulated --tag 110400000001
      - uses: actions/upload-artifact@v4
        with:
          name: debian
          path: target/packages/*.deb
          if-no-files-found: error

  windows:
    runs-on: windows-2022
    steps:
      - uses: actions/checkout@v4
      - name: Install Rust and NSIS
        run: |
          rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
          choco install nsis --yes --no-progress
          echo 'C:\Program Files (x86)\NSIS' >>"$GITHUB_PATH"
      - run: cargo test --locked
      - run: .ci/windows-installer
      - name: Install it, and write a simulated tag
        shell: pwsh
        run: |
          Start-Process (Get-Item target/packages/*-setup.exe) -ArgumentList /S -Wait
          & "$env:LOCALAPPDATA/Programs/Tagwright/tagwright-cli.exe" tag write assets/examples/sustainment.json --port simulated --tag 110400000001
      - uses: actions/upload-artifact@v4
        with:
          name: windows
          path: target/packages/*-setup.exe
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [debian, windows]
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - name: Attach both to a draft release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum tagwright* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes tagwright* SHA256SUMS
