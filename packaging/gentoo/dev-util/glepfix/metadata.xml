<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE pkgmetadata SYSTEM "https://www.gentoo.org/dtd/metadata.dtd">
<pkgmetadata>
	<!-- maintainer-needed -->
	<longdescription>
		glepfix fixes and formats metadata.xml (GLEP 67, 68 and 46) and package.mask
		(GLEP 84). It can show its fixes as a diff, write them, or commit them.
	</longdescription>
</pkgmetadata>
