<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE pkgmetadata SYSTEM "https://www.gentoo.org/dtd/metadata.dtd">
<pkgmetadata>
	<!-- maintainer-needed -->
	<longdescription>
		glepfix rewrites metadata.xml (GLEP 67, 68 and 46) and package.mask (GLEP 84)
		without losing a byte, and shows a diff, writes the files or commits them.
	</longdescription>
</pkgmetadata>
