//! Seeded generators of whole overlays, which give every rule something to find.

use crate::support::generate::Dice;
use crate::support::*;

pub const PACKAGES: usize = 24;

/// For the rules that the untidy files of `generate` never meet.
const RARE_CHILDREN: &str = "<natural-name>Demo</natural-name>|\
    <use><flag name='a' restrict='=PACKAGE-9'>Old</flag></use>|\
    <longdescription restrict='*'>A small demo.</longdescription>|\
    <upstream><remote-id type='freshmeat'>demo</remote-id></upstream>|\
    <upstream><bugs-to>bugs@example.org</bugs-to></upstream>|\
    <use><flag name='b'>Use dev-libs/openssl & <pkg>net-libs/oldname</pkg></flag></use>";

const OWN_PROJECTS: &str = "<projects><project><email>team@example.org</email>\
    <subproject ref='gone@example.org'/></project></projects>\n";

const UPDATES: &str = "\n|move a/unnamed a/gone\n|move  dev-libs/retired dev-libs/libbar\n|slotmove a/second 0 1\n|# Why.\n";

pub fn package_name(number: usize) -> String {
    format!("app-misc/p{number}")
}

impl Dice {
    fn ebuild(&mut self) -> String {
        let lines = [
            "|inherit demo|inherit absent",
            "DESCRIPTION='A small demo'|DESCRIPTION=word",
            "|HOMEPAGE=https://github.com/example/${PN}|HOMEPAGE=https://pypi.org/project/demo",
            "|SRC_URI=\"https://gitlab.com/example/${PN}/-/archive/${PV}.tar\"|SRC_URI=$(get_uri)",
            "||RDEPEND='>=net-libs/oldname-1 !app-misc/olddemo'|elog See net-libs/midname.",
            "|IUSE='a +b'|IUSE='c turbo'|IUSE=\"a ${UNKNOWN:-d}\"",
        ];
        lines.map(|choices| self.pick(choices)).join("\n")
    }

    fn sister(&mut self, lines: &str) -> String {
        let comments =
            "|# Ada Quill <ada@example.org> (9 Mar 2024)\n# Fails, bug 900100. \n|#Why.\n";
        self.some(6, |dice| {
            [
                dice.pick(comments),
                dice.pick(lines),
                dice.pick("\n|\n\n| \n\n\n"),
            ]
            .concat()
        })
    }

    /// `None` for a package that has no such file.
    fn package_metadata(&mut self, name: &str) -> Option<String> {
        let text = self.metadata();
        match self.below(8) {
            0 => None,
            1 => Some(self.mutate(&text)),
            2..=4 => {
                let child = self.pick(RARE_CHILDREN).replace("PACKAGE", name);
                Some(text.replace("</pkgmetadata>", &(child + "</pkgmetadata>")))
            }
            _ => Some(text),
        }
    }

    fn add_package(&mut self, sandbox: &Sandbox, number: usize) {
        let name = package_name(number);
        for version in 1..=1 + self.below(2) {
            sandbox.write(format!("{name}/p{number}-{version}.ebuild"), self.ebuild());
        }
        let mut manifest = format!("EBUILD p{number}-1.ebuild 0 SHA256 00\n");
        if let Some(metadata) = self.package_metadata(&name) {
            manifest += &manifest_line(metadata.as_bytes());
            sandbox.write(format!("{name}/metadata.xml"), metadata);
        }
        if self.below(2) == 0 {
            sandbox.write(format!("{name}/Manifest"), manifest);
        }
    }

    /// An overlay beside its master, in git.
    pub fn overlay(&mut self) -> Sandbox {
        let sandbox = Sandbox::new();
        for number in 0..PACKAGES {
            self.add_package(&sandbox, number);
        }
        let mask = self
            .mask()
            .replace("m/n", self.pick("app-misc/p1|app-misc/p1|net-libs/oldname"));
        let conforming = "# Ada Quill <ada@example.org> (2024-03-09)\n# Dead.\n\
            # Removal on 2024-04-08.  Bug #900100.\napp-misc/p2\n";
        let packages = "app-misc/p1 a|app-misc/p0 gone a|app-misc/p2 -gone|net-libs/oldname b|a/gone c|>=app-misc/p3-9 -a|-dev-libs/openssl";
        sandbox
            .write(MASK, mask)
            .write("profiles/old/package.mask", self.mask())
            .write("profiles/base/package.mask", conforming)
            .write("profiles/base/package.use.mask", self.sister(packages))
            .write("profiles/base/use.force", self.sister("a|-b|two words"))
            .write(
                "profiles/updates/4Q-2023",
                self.some(4, |dice| dice.pick(UPDATES).into()) + "move a/first a/second\n",
            )
            .write(
                "profiles/updates/1Q-2024",
                "move a/second app-misc/p4\n".to_owned() + self.pick(UPDATES),
            )
            .write("dev-libs/retired/retired-1.ebuild", "EAPI=8\n")
            .write("profiles/use.desc", "a - word\n")
            .write("eclass/demo.eclass", "IUSE=d\n")
            .write("metadata/projects.xml", OWN_PROJECTS)
            .put_into_git();
        sandbox
    }
}
