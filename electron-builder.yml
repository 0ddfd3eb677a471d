appId: app.gainsmith.desktop
productName: Gainsmith
directories:
  output: release
  buildResources: resources
icon: resources/icon.png

files:
  - dist/lapack/*.wasm
  - dist/main/**
  - dist/page/**
  - NOTICES.md
  - resources/icon.png
  - LICENSE
  # Electron brings its own Node. The ones that npm installs serve only the command line.
  - "!**/node_modules/{node-linux-*,node-darwin-*,node-bin-darwin-*,node-win-*}/**"
  - "!**/node_modules/better-sqlite3/{deps,src}/**"

# Both native packages ship Node-API binaries, which Electron loads as they are.
npmRebuild: false
asarUnpack:
  - "**/*.node"
  - "**/node_modules/@koromix/**"

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
  onlyLoadAppFromAsar: true
  enableEmbeddedAsarIntegrityValidation: true

fileAssociations:
  - ext: gainsmith
    name: Gainsmith project
    description: A Gainsmith project with its plants and runs
    mimeType: application/x-gainsmith-project
    role: Editor

win:
  target: [nsis]
nsis:
  oneClick: false
  # NSIS registers a file association only in an installation for all users.
  perMachine: true
  allowToChangeInstallationDirectory: true

mac:
  target: [dmg]
  category: public.app-category.developer-tools
  hardenedRuntime: true
  # Signed ad hoc. A release with a Developer ID sets its own identity.
  identity: "-"

linux:
  target: [AppImage, deb]
  category: Science
  executableName: gainsmith-app
  synopsis: LQR and H-infinity controller design
  maintainer: The Gainsmith authors
  # Names the desktop entry after `desktopName` in package.json, which is how the desktop knows
  # that the window belongs to it.
  syncDesktopName: true
toolsets:
  # The default runtime needs FUSE 2, which current Ubuntu lacks. This one is linked statically.
  appimage: "1.0.3"
appImage:
  # Never --no-sandbox, which the older runtime adds by default.
  executableArgs: []
deb:
  # This list replaces electron-builder's own, so it repeats that before adding OpenBLAS.
  depends:
    - libgtk-3-0
    - libnotify4
    - libnss3
    - libxss1
    - libxtst6
    - xdg-utils
    - libatspi2.0-0
    - libuuid1
    - libsecret-1-0
    - libopenblas0
