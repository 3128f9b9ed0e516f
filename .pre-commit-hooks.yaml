- id: glepfix
  name: glepfix
  description: Fix and format Gentoo's metadata.xml and package.mask
  entry: glepfix --write
  language: rust
  files: (^|/)(metadata\.xml|metadata/projects\.xml|profiles/(.+/)?package\.mask(/.+)?)$
  require_serial: true

- id: glepfix-check
  name: glepfix --check
  description: Check Gentoo's metadata.xml and package.mask, and change nothing
  entry: glepfix --check
  language: rust
  files: (^|/)(metadata\.xml|metadata/projects\.xml|profiles/(.+/)?package\.mask(/.+)?)$
  require_serial: true
