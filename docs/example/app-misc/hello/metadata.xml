<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE pkgmetadata SYSTEM "http://www.gentoo.org/dtd/metadata.dtd">
<pkgmetadata>
	<herd>python</herd> <!-- for the bindings -->
	<maintainer>
		<email>ada@example.org</email>
	</maintainer>
	<use>
	  <flag name='ssl'>Use <pkg>dev-libs/openssl:0</pkg></flag>
	</use>
</pkgmetadata>
