# Tests the app, starts it under Electron and builds its installers, on each desktop system.
name: Platforms

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    env:
      # The smoke test fails without Electron, where it would otherwise be skipped.
      GAINSMITH_REQUIRE_ELECTRON: "1"
      # Windows has no tuned LAPACK, so only the embedded one is tested there.
      GAINSMITH_EMBEDDED_ONLY: ${{ matrix.os == 'windows-latest' && '1' || '' }}
    steps:
      - uses: actions/checkout@v4
      # Node 22 comes with npm 10, as on most users' machines.
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      - name: Download Electron
        run: node node_modules/electron/install.js
      - name: Install OpenBLAS and a display, and allow Electron its sandbox
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y libopenblas0-pthread xvfb
          sudo chown root:root node_modules/electron/dist/chrome-sandbox
          sudo chmod 4755 node_modules/electron/dist/chrome-sandbox
      - name: Test, with the Electron smoke test
        run: ${{ runner.os == 'Linux' && 'xvfb-run --auto-servernum' || '' }} npm test
      - name: Build the installers
        if: ${{ !cancelled() }}
        run: npm run dist
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: installers-${{ matrix.os }}
          path: |
            release/*.exe
            release/*.dmg
            release/*.AppImage
            release/*.deb
