# Copyright 2026 The glepfix authors
# Distributed under the terms of the MIT or the Apache-2.0 licence

EAPI=8

CRATES="
	adler2@2.0.1
	aho-corasick@1.1.5
	annotate-snippets@0.12.18
	anstream@1.0.1
	anstyle@1.0.15
	anstyle-parse@1.0.1
	anstyle-query@1.1.6
	anstyle-wincon@3.0.12
	anyhow@1.0.105
	autocfg@1.5.2
	bit-set@0.11.1
	bit-vec@0.10.2
	bitflags@2.13.2
	blake2@0.11.0
	block-buffer@0.12.3
	borsh@1.9.0
	borsh-derive@1.9.0
	boxcar@0.2.14
	bstr@1.14.0
	bumpalo@3.20.4
	bytes@1.12.2
	cc@1.15.0
	cfg-if@1.0.5
	cfg_aliases@0.2.2
	chacha20@0.10.2
	clap@4.6.10
	clap_builder@4.6.10
	clap_complete@4.6.12
	clap_derive@4.6.9
	clap_lex@1.1.2
	clap_mangen@0.3.4
	cmov@0.5.4
	colorchoice@1.0.6
	console@0.16.8
	const-oid@0.10.3
	core_detect@1.0.0
	cpufeatures@0.3.2
	crc32fast@1.5.6
	crossbeam-deque@0.8.8
	crossbeam-epoch@0.9.21
	crossbeam-utils@0.8.23
	crypto-common@0.2.2
	ctutils@0.4.9
	digest@0.11.3
	either@1.19.0
	encode_unicode@1.0.0
	encoding_rs@0.8.44
	equivalent@1.0.3
	errno@0.3.15
	escape8259@0.5.4
	fastrand@2.5.0
	find-msvc-tools@0.1.18
	flate2@1.1.11
	fnv@1.0.7
	foldhash@0.2.0
	futures-core@0.3.34
	futures-task@0.3.34
	futures-util@0.3.34
	gentoo-interner@0.4.1
	getrandom@0.4.4
	git2@0.21.0
	globset@0.4.22
	hashbrown@0.17.2
	heck@0.5.0
	hex@0.4.3
	hybrid-array@0.4.16
	ignore@0.4.35
	indexmap@2.15.0
	indicatif@0.18.6
	is_terminal_polyfill@1.70.2
	itoa@1.0.19
	jiff@1.1.1
	jiff-core@1.1.1
	jiff-static@1.1.1
	jobserver@0.1.36
	js-sys@0.3.107
	keccak@0.2.2
	language-tags@0.3.2
	libc@0.2.192
	libgit2-sys@0.18.9+1.9.8
	libmimalloc-sys@3.7.3
	libtest-mimic@0.8.2
	libz-sys@1.1.33
	linux-raw-sys@0.12.1
	lock_api@0.4.14
	log@0.4.35
	md-5@0.11.0
	memchr@2.8.4
	mimalloc@3.7.3
	miniz_oxide@0.9.1
	multiversion_no_op@1.0.0
	num-traits@0.2.19
	once_cell@1.21.4
	once_cell_polyfill@1.70.2
	papaya@0.2.5
	parking_lot@0.12.5
	parking_lot_core@0.9.12
	path-clean@1.0.1
	pathdiff@0.2.3
	percent-encoding@2.3.2
	pin-project-lite@0.2.19
	pkg-config@0.3.34
	portable-atomic@1.15.0
	portable-atomic-util@0.2.8
	portage-atom@0.12.0
	proc-macro-crate@3.5.0
	proc-macro2@1.0.107
	proptest@1.12.0
	quick-error@1.2.3
	quote@1.0.47
	r-efi@7.2.0
	rand@0.10.5
	rand_core@0.10.1
	rand_xorshift@0.5.0
	rayon@1.12.0
	rayon-core@1.13.0
	redox_syscall@0.5.18
	regex@1.13.2
	regex-automata@0.4.19
	regex-syntax@0.8.12
	ripemd@0.2.0
	roff@1.1.1
	rustix@1.1.7
	rustversion@1.0.23
	rusty-fork@0.3.1
	same-file@1.0.6
	scopeguard@1.2.0
	seize@0.5.1
	serde@1.0.230
	serde_core@1.0.230
	serde_derive@1.0.230
	serde_json@1.0.157
	serde_spanned@1.1.3
	sha1@0.11.0
	sha2@0.11.3
	sha3@0.12.0
	shlex@2.0.1
	signal-hook@0.4.6
	signal-hook-registry@1.4.9
	simd-adler32@0.3.10
	simdutf8@0.1.5
	similar@3.3.0
	slab@0.4.12
	smallvec@1.16.7
	smol_str@0.3.7
	sponge-cursor@0.1.0
	strsim@0.11.1
	syn@3.0.10
	tempfile@3.27.0
	terminal_size@0.4.4
	textwrap@0.16.4
	thiserror@2.0.24
	thiserror-impl@2.0.24
	toml@1.2.3+spec-1.1.0
	toml_datetime@1.1.3+spec-1.1.0
	toml_edit@0.25.22+spec-1.1.0
	toml_parser@1.1.7+spec-1.1.0
	toml_writer@1.2.0+spec-1.1.0
	typenum@1.20.1
	unarray@0.1.4
	unicode-ident@1.0.27
	unicode-width@0.2.3
	unit-prefix@0.5.2
	utf8parse@0.2.2
	vcpkg@0.2.15
	wait-timeout@0.2.1
	walkdir@2.5.1
	wasm-bindgen@0.2.130
	wasm-bindgen-macro@0.2.130
	wasm-bindgen-macro-support@0.2.130
	wasm-bindgen-shared@0.2.130
	web-time@1.1.0
	whirlpool@0.11.0
	winapi-util@0.1.11
	windows-link@0.2.1
	windows-link@0.101.0
	windows-sys@0.61.2
	windows-sys@0.101.0
	winnow@1.0.5
	xml@1.4.0
	xmlparser@0.13.6
	zlib-rs@0.6.10
	zmij@1.0.23
	${PN}@${PV}
"

RUST_MIN_VER="1.88.0"

inherit cargo shell-completion

DESCRIPTION="Fixes and formats metadata.xml and package.mask in Gentoo repositories"
HOMEPAGE="https://wiki.gentoo.org/wiki/No_homepage"
SRC_URI="${CARGO_CRATE_URIS}"

LICENSE="|| ( Apache-2.0 MIT )"
# The licences of the crates
LICENSE+=" Apache-2.0 BSD MIT Unicode-3.0 ZLIB"
SLOT="0"
KEYWORDS="~amd64"
# The crate holds no test data.
RESTRICT="test"

DEPEND="
	=dev-libs/libgit2-1.9*:=
	>=dev-libs/libgit2-1.9.7
"
RDEPEND="
	${DEPEND}
	dev-vcs/git
"
BDEPEND="virtual/pkgconfig"

QA_FLAGS_IGNORED="usr/bin/${PN}"

src_compile() {
	export LIBGIT2_NO_VENDOR=1
	cargo_src_compile

	local program="$(cargo_target_dir)/${PN}" shell
	"${program}" man > "${T}/${PN}.1" || die
	for shell in bash zsh fish; do
		"${program}" completions "${shell}" > "${T}/${PN}.${shell}" || die
	done
}

src_install() {
	dobin "$(cargo_target_dir)/${PN}"
	doman "${T}/${PN}.1"
	newbashcomp "${T}/${PN}.bash" "${PN}"
	newzshcomp "${T}/${PN}.zsh" "_${PN}"
	dofishcomp "${T}/${PN}.fish"
	einstalldocs
}
