- id: glepfix
  name: glepfix
  description: Fix and format Gentoo's metadata.xml and package.mask
  entry: glepfix --staged --pre-commit --write --exit-non-zero-on-fix --fail-on warning
  language: rust
  files: (^|/)(metadata\.xml|[^/]+\.(ebuild|eclass)|sets/.+|profiles/updates/[^/]+|metadata/projects\.xml|profiles/(.+/)?(packages|(package|use)\.[a-z._]+)(/.+)?)$
  always_run: true
  require_serial: true

- id: glepfix-check
  name: glepfix --check
  description: Check Gentoo's metadata.xml and package.mask, and change nothing
  entry: glepfix --staged --pre-commit --check --fail-on warning
  language: rust
  files: (^|/)(metadata\.xml|[^/]+\.(ebuild|eclass)|sets/.+|profiles/updates/[^/]+|metadata/projects\.xml|profiles/(.+/)?(packages|(package|use)\.[a-z._]+)(/.+)?)$
  always_run: true
  require_serial: true

- id: glepfix-system
  name: glepfix
  description: Fix and format Gentoo's metadata.xml and package.mask, with the glepfix that is installed
  entry: glepfix --staged --pre-commit --write --exit-non-zero-on-fix --fail-on warning
  language: system
  files: (^|/)(metadata\.xml|[^/]+\.(ebuild|eclass)|sets/.+|profiles/updates/[^/]+|metadata/projects\.xml|profiles/(.+/)?(packages|(package|use)\.[a-z._]+)(/.+)?)$
  always_run: true
  require_serial: true

- id: glepfix-check-system
  name: glepfix --check
  description: Check Gentoo's metadata.xml and package.mask, with the glepfix that is installed
  entry: glepfix --staged --pre-commit --check --fail-on warning
  language: system
  files: (^|/)(metadata\.xml|[^/]+\.(ebuild|eclass)|sets/.+|profiles/updates/[^/]+|metadata/projects\.xml|profiles/(.+/)?(packages|(package|use)\.[a-z._]+)(/.+)?)$
  always_run: true
  require_serial: true
