# What GoReleaser builds and packs. The program in this directory runs it, and sets the variables under .Env.
# It replaces $OLDEST_GLIBC as text, because GoReleaser does not expand templates in dependencies.
version: 2
project_name: smoothsort

snapshot:
  version_template: "{{ .Env.VERSION }}"

builds:
  # This is the only build that has locales, which come from the C library.
  - &build
    id: glibc
    goos: [linux]
    goarch: [amd64, arm64]
    main: ./cmd/smoothsort
    binary: bin/smoothsort
    env:
      - CGO_ENABLED=1
      - CC={{ if eq .Arch "amd64" }}x86_64{{ else }}aarch64{{ end }}-linux-gnu-gcc
    flags: [-trimpath, -buildvcs=false]
    tags: ["{{ .Env.BUILD_TAGS }}"]
    ldflags: ["-s -w -X main.version=v{{ .Version }}{{ .Env.COMMIT_SUFFIX }}"]
    mod_timestamp: "{{ .Env.SOURCE_DATE_EPOCH }}"
  - <<: *build
    id: static
    env: [CGO_ENABLED=0]
  - <<: *build
    id: darwin
    goos: [darwin]
    env: [CGO_ENABLED=0]
  - <<: *build
    id: windows
    goos: [windows]
    binary: smoothsort
    env: [CGO_ENABLED=0]

archives:
  # A tarball holds bin/ and share/ in one directory, to be unpacked into a prefix such as /usr/local.
  - &tarball
    id: tarball
    ids: [glibc, darwin]
    formats: [tar.gz]
    name_template: "smoothsort-{{ .Version }}-{{ .Os }}-{{ .Arch }}"
    wrap_in_directory: true
    builds_info: {owner: root, group: root, mode: 0755}
    files:
      - {src: "{{ .Env.STAGE }}/share", dst: share, info: &owner {owner: root, group: root}}
  - <<: *tarball
    id: static
    ids: [static]
    name_template: "smoothsort-{{ .Version }}-{{ .Os }}-{{ .Arch }}-static"
  - <<: *tarball
    id: zip
    ids: [windows]
    formats: [zip]
    files:
      - {src: "{{ .Env.STAGE }}/share/doc/smoothsort", dst: ., info: *owner}

nfpms:
  - &package
    id: glibc
    ids: [glibc]
    formats: [deb, rpm]
    file_name_template: "{{ .ConventionalFileName }}"
    maintainer: "{{ .Env.MAINTAINER }}"
    description: |-
      fast drop-in for GNU sort
      Sorts lines of text with GNU sort's options and output, on all cores and
      within a memory budget, however large the input. It also sorts tables,
      JSON Lines and logs.
    section: utils
    priority: optional
    bindir: /usr # the binary's name includes bin/
    mtime: "{{ .Env.DATE }}"
    contents:
      - {src: "{{ .Env.STAGE }}/share/doc/smoothsort", dst: /usr/share/doc/smoothsort, type: tree}
      - {src: "{{ .Env.STAGE }}/share/man/man1/smoothsort.1.gz", dst: /usr/share/man/man1/}
      - {src: "{{ .Env.STAGE }}/share/bash-completion/completions/smoothsort", dst: /usr/share/bash-completion/completions/}
      - {src: "{{ .Env.STAGE }}/share/fish/vendor_completions.d/smoothsort.fish", dst: /usr/share/fish/vendor_completions.d/}
      - {src: &zsh "{{ .Env.STAGE }}/share/zsh/site-functions/_smoothsort", dst: /usr/share/zsh/vendor-completions/, packager: deb}
      - {src: *zsh, dst: /usr/share/zsh/site-functions/, packager: rpm}
      - {src: *zsh, dst: /usr/share/zsh/site-functions/, packager: apk}
      - {src: "{{ .Env.STAGE }}/changelog.gz", dst: /usr/share/doc/smoothsort/, packager: deb}
    overrides:
      deb:
        dependencies: ["libc6 (>= $OLDEST_GLIBC)"]
      rpm:
        dependencies: ["glibc >= $OLDEST_GLIBC"]
    deb:
      compression: xz
    rpm:
      buildhost: localhost # otherwise the package would record the name of the machine
  # Alpine has musl instead of glibc.
  - <<: *package
    id: alpine
    ids: [static]
    formats: [apk]
    description: fast drop-in for GNU sort

checksum:
  name_template: SHA256SUMS

changelog:
  disable: true
