- id: glepfix
  name: glepfix
  description: Fix and format Gentoo's metadata.xml and package.mask
  entry: glepfix --write
  language: rust
  files: (^|/)(metadata\.xml|[^/]+\.ebuild|metadata/projects\.xml|profiles/(.+/)?(package|use)\.[a-z._]+(/.+)?)$
  require_serial: true

- id: glepfix-check
  name: glepfix --check
  description: Check Gentoo's metadata.xml and package.mask, and change nothing
  entry: glepfix --check
  language: rust
  files: (^|/)(metadata\.xml|[^/]+\.ebuild|metadata/projects\.xml|profiles/(.+/)?(package|use)\.[a-z._]+(/.+)?)$
  require_serial: true

- id: glepfix-system
  name: glepfix
  description: Fix and format Gentoo's metadata.xml and package.mask, with the glepfix that is installed
  entry: glepfix --write
  language: system
  files: (^|/)(metadata\.xml|[^/]+\.ebuild|metadata/projects\.xml|profiles/(.+/)?(package|use)\.[a-z._]+(/.+)?)$
  require_serial: true

- id: glepfix-check-system
  name: glepfix --check
  description: Check Gentoo's metadata.xml and package.mask, with the glepfix that is installed
  entry: glepfix --check
  language: system
  files: (^|/)(metadata\.xml|[^/]+\.ebuild|metadata/projects\.xml|profiles/(.+/)?(package|use)\.[a-z._]+(/.+)?)$
  require_serial: true
