EAPI=8

DESCRIPTION="An example that installs nothing"
SLOT="0"
