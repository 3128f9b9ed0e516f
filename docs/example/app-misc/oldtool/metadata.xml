<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE pkgmetadata SYSTEM "https://www.gentoo.org/dtd/metadata.dtd">
<pkgmetadata>
  <herd>no-herd</herd>
  <upstream>
    <remote-id type="github">https://github.com/example/oldtool.git</remote-id>
  </upstream>
</pkgmetadata>
