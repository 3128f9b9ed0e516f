<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE pkgmetadata SYSTEM "https://www.gentoo.org/dtd/metadata.dtd">
<pkgmetadata>
	<herd>python</herd>
	<maintainer>
		<email>ada@example.org</email>
	</maintainer>
	<use>
		<flag name="gui">Show pictures with <pkg>app-misc/viewer</pkg></flag>
	</use>
</pkgmetadata>
