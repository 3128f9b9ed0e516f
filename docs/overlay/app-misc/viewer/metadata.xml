<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE pkgmetadata SYSTEM "https://www.gentoo.org/dtd/metadata.dtd">
<pkgmetadata>
	<herd>relics</herd>
	<use>
		<flag name="zoom">Zoom with <pkg>dev-libs/libzoom</pkg></flag>
	</use>
</pkgmetadata>
