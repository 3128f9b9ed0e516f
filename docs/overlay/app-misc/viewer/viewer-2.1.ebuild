EAPI=8

DESCRIPTION="An example that has sources"
SRC_URI="https://example.org/${P}.tar.xz"
SLOT="0"
IUSE="zoom"

RDEPEND="zoom? ( dev-libs/libzoom2 )"
