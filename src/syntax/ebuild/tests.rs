//! Compares the ebuild parser with real bash and with `md5-cache`, and tests it on hostile input.

use std::fmt::Write as _;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::text::GAP;
use super::{Eclass, Identity, Text, Values};
use crate::syntax::version::Version;

fn read_with(source: &str, eclasses: &[(&str, &str)]) -> Values {
    let identity = Identity {
        category: "app-misc",
        package: "demo-tool",
        version: Version::parse("1.20.3_rc4-r1").unwrap(),
    };
    let find = |name: &str| {
        let (_, code) = eclasses.iter().find(|(known, _)| *known == name)?;
        Some(Arc::new(Eclass::new(name, code.as_bytes().into())))
    };
    super::read(source, identity, &find)
}

/// With `?` for each part that is not known.
fn shown(text: &Text) -> String {
    text.0
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .replace(GAP, "?")
}

#[test]
fn what_cannot_be_followed_is_unsure_in_its_part() {
    for (source, expected) in [
        ("HOMEPAGE=a/$(touch x)/`b`/${PN^}", "a/?/?/Demo-tool"),
        (
            "HOMEPAGE=v$(ver_cut 1-2)-$(ver_rs 1- _ 1.2.3)",
            "v1.20-1_2_3",
        ),
        ("HOMEPAGE=a; use x && HOMEPAGE+=' b'", "a ?"),
        ("HOMEPAGE=a; if [[ -e x ]]; then HOMEPAGE=b; fi", "?"),
        (
            "HOMEPAGE=a; f() { local HOMEPAGE=b; }; g() { HOMEPAGE=c; }; f",
            "a",
        ),
        ("HOMEPAGE=a; f() { g; }; g() { HOMEPAGE=c; }; f", "?"),
        ("HOMEPAGE=a; eval \"$x\"", "?"),
        ("eval \"$x\"; HOMEPAGE=a$UNSET", "a?"),
        ("HOMEPAGE=a; inherit missing", "?"),
        ("inherit missing; HOMEPAGE=a", "a"),
        (
            "f() {\ncat <<-EOF\n}\nHOMEPAGE=b\n\tEOF\n}\nHOMEPAGE+=a",
            "a",
        ),
        ("HOMEPAGE=a; ver_test -gt 1.3 && HOMEPAGE=b", "b"),
        ("HOMEPAGE=a\nif then", "?"),
        ("[[ ${HOMEPAGE:=a} =~ b ]]", "a"),
        ("HOMEPAGE=a; use x && declare -u HOMEPAGE; HOMEPAGE=b", "?"),
        (
            "HOMEPAGE=$(pypi_sdist_url --no-normalize Demo)",
            "https://files.pythonhosted.org/packages/source/D/Demo/?",
        ),
        ("HOMEPAGE=a\r\n", "?"),
        ("# Only a comment.\n", "?"),
        (
            "DIST_NAME=Demo; inherit perl-module",
            "https://metacpan.org/release/Demo",
        ),
    ] {
        assert_eq!(
            shown(&read_with(source, &[]).homepage),
            expected,
            "{source}"
        );
    }
}

#[test]
fn the_git_uri_is_read_with_all_its_elements() {
    let identity = Identity {
        category: "a",
        package: "demo",
        version: Version::parse("9999").unwrap(),
    };
    let find = |name: &str| Some(Arc::new(Eclass::new(name, b"HOST=example.org".into())));
    for (source, expected) in [
        ("inherit x", ""),
        (
            "EGIT_REPO_URI=a/${PN}; inherit x\nsrc_unpack() { :; }",
            "a/demo",
        ),
        (
            "inherit x; EGIT_REPO_URI=(${HOST}/${PN} b)",
            "example.org/demo b",
        ),
        (
            "EGIT_REPO_URI=a\nif [[ ${PV} == 9999 ]]; then EGIT_REPO_URI+=/b; fi",
            "a/b",
        ),
        ("f() { EGIT_REPO_URI=a; }\nf", "?"),
        ("EGIT_REPO_URI=$(get)", "?"),
    ] {
        assert_eq!(
            shown(&super::read(source, identity, &find).git_uri),
            expected,
            "{source}"
        );
    }
}

#[test]
fn an_eclass_s_flags_are_kept_apart_from_the_ebuild_s() {
    let eclasses = [
        ("a", "IUSE=one; inherit b; a_test() { IUSE+=' test'; }"),
        ("b", "inherit a; IUSE=two; HOMEPAGE=$PN"),
    ];
    let values = read_with("IUSE=early; inherit a; IUSE+=' late'; a_test", &eclasses);
    assert_eq!(
        [&values.own_flags, &values.eclass_flags, &values.homepage].map(shown),
        ["early late", "two one ?", "demo-tool"]
    );
    assert_eq!(values.eclasses.len(), 2);
}

#[test]
fn what_an_eclass_declares_ends_with_inherit() {
    for (eclass, expected) in [
        ("declare x=inner", "outer"),
        ("local x; x=inner", "outer"),
        ("typeset -r x=inner", "outer"),
        ("declare x=a y=b; x=inner", "outer"),
        ("declare x; y=${x:-unset}", "outerunset"),
        ("declare x=${x}s; y=$x", "outerouters"),
        ("declare -g x=inner", "inner"),
        ("export x=inner", "inner"),
        ("readonly x=inner", "inner"),
    ] {
        let values = read_with("x=outer; inherit a; HOMEPAGE=$x$y", &[("a", eclass)]);
        assert_eq!(shown(&values.homepage), expected, "{eclass}");
    }
}

#[test]
fn a_flag_that_an_eclass_builds_is_possible() {
    for (code, expected) in [
        (
            "f() { local v; for v in $V; do IUSE+=\" qt$v\"; done; }; f",
            "qt?",
        ),
        ("f() { IUSE+=\" ${V,,} ${PN}-x\"; }; f", "5 demo-tool-x six"),
        (
            "f() { local a=(\"${B[@]/#/py_}\"); IUSE=${a[*]}; }; f",
            "py_?",
        ),
        ("f() { local a=no$1; IUSE+=\" $a\"; }; f", "no?"),
        ("f() { IUSE+=\" $*\"; }; f a", "?"),
        ("IUSE=\"+x_$(names)\"", "x_?"),
        ("read IUSE <flags", "?"),
        ("f() { U=r_$1; }; f; IUSE+=\" $U\"", "r_?"),
        ("f() { local t=r_$1; echo $t; }; IUSE=$(f)", "r_?"),
        ("f() { echo r | tr r s; }; IUSE=$(f)", "?"),
    ] {
        let values = read_with("V='5 Six'; inherit e", &[("e", code)]);
        assert_eq!(shown(&values.possible_flags), expected, "{code}");
    }
}

#[test]
fn past_a_bound_nothing_is_known() {
    let sources = [
        format!("A=aaaa\n{}", "A=$A$A\n".repeat(80)),
        format!("A=(a)\n{}", "A+=(${A[@]})\n".repeat(80)),
        format!("A=({})", "{a,b}".repeat(80)),
        format!("A=({}a{})", "{a,".repeat(50_000), "}".repeat(50_000)),
        format!(
            "{}:{}",
            "for a in {1..999}; do ".repeat(9),
            "; done".repeat(9)
        ),
        format!("A={}", "${A:-".repeat(50_000)),
        "$(".repeat(100_000),
        "{ ".repeat(100_000),
        format!("[[ {}", "! ( ".repeat(100_000)),
        format!("A={}; A=${{A//*a*b/c}}", "a".repeat(100_000)),
    ];
    for source in sources {
        assert_eq!(
            shown(&read_with(&format!("HOMEPAGE=a\n{source}"), &[]).homepage),
            "?",
            "{source:.60}"
        );
    }
    assert_eq!(
        shown(&read_with("HOMEPAGE=a; while :; do :; done; f() { f; }; f", &[]).homepage),
        "a"
    );
}

/// Commands, separated by `¦`. The generator appends the name of a variable to each.
const COMMANDS_ON_A_NAME: &str = "unset¦: ¦read <<<x¦eval X=1 :¦f¦f¦f g¦g¦g() { Z=g; IUSE+=g; }; : ¦\
    eval 'g() { X=e; IUSE=e; }'; : ¦printf -vIUSE %s¦printf -v X %s¦command eval Y=c :¦builtin unset¦\
    mapfile -t <<<m; X=$MAPFILE; : ¦read -raY <<<r; : ¦shopt -s nocasematch; [[ $PN == D* ]] && X=n; : ¦\
    R=X; : ${!R:=i}¦: <<<${Y:=h}¦[[ -e ${IUSE:=t} ]]; : ¦: ${PN#${Z:=p}}¦X=t g¦{unset,X}¦getopts a¦\
    declare -n N=X; N=n; : ¦case a in ${X:=c}) ;; esac; : ";

struct Generator(TestRng);

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    /// One of the choices, which are separated by `¦`.
    fn pick(&mut self, choices: &'static str) -> &'static str {
        let choices: Vec<&str> = choices.split('¦').collect();
        choices[self.below(choices.len())]
    }

    fn name(&mut self) -> &'static str {
        self.pick("X¦Y¦Z¦HOMEPAGE¦IUSE¦SRC_URI")
    }

    fn expansion(&mut self) -> String {
        let name = if self.below(2) == 0 {
            self.name()
        } else {
            self.pick("PN¦PV¦P¦PF¦PR¦PVR¦CATEGORY¦UNSET")
        };
        let index = self.pick("¦¦¦¦[@]¦[*]¦[1]");
        let operation = self.pick(
            "¦¦¦¦^¦^^¦,,¦#*.¦##*[.-]¦%.*¦%%[0-9]*¦%\"*\"¦/./_¦//[.-]¦//?/x¦/#/p_¦/%/.s¦/#d*-/e¦/_rc/-$PR¦//*/y¦:1¦::2¦: -2¦:1:-1¦:-d e¦-f¦:+g h¦+\"i j\"¦:-$PN",
        );
        match self.below(12) {
            0 => format!("${{#{name}{index}}}"),
            1 => format!("${{{}:=set}}", self.name()),
            2 => self.pick("$(echo a b)¦`echo`¦$((1+2))¦$PN¦$X").into(),
            _ => format!("${{{name}{index}{operation}}}"),
        }
    }

    fn word(&mut self) -> String {
        let mut word = String::new();
        for _ in 0..=self.below(2) {
            word += &match self.below(5) {
                0 => self.expansion(),
                1 => ["\"", self.pick("¦¦ ¦a b¦\\$¦'"), &self.expansion(), "\""].concat(),
                _ => self
                    .pick("a¦b-c¦1.2¦'x y'¦\"\"¦\\ ¦-{p,q}¦-{,r{s,t}}¦-{1..3}¦-{u}¦\" w\"¦$'\\t'")
                    .into(),
            };
        }
        word
    }

    fn condition(&mut self) -> String {
        match self.below(7) {
            0 => format!("[[ {} {} ]]", self.pick("¦-n¦-z¦!"), self.word()),
            1 => format!(
                "[[ {} {} ]]",
                self.word(),
                self.pick(
                    "== *a*¦!= ?*¦= \"*\"¦== [a-d]*¦=~ ^(a|b)¦== 1 || $PR == r1¦&& ( -e x || $X )"
                )
            ),
            2 => format!("[ \"{}\" {} ]", self.expansion(), self.pick("¦= a¦!= ''")),
            3 => format!("[[ ${{PV%%.*}} {} ]]", self.pick("-eq 1¦-gt 1¦-le 0")),
            _ => self
                .pick("true¦false¦! false¦test -d /¦(exit 1)¦(( X = 0 ))")
                .into(),
        }
    }

    fn command(&mut self, depth: usize) -> String {
        let name = self.name();
        match self.below(if depth == 0 { 7 } else { 14 }) {
            0..=2 => format!("{name}{}{}", self.pick("=¦=¦+="), self.word()),
            3 => format!(
                "{name}{}( {} {} )",
                self.pick("=¦+="),
                self.word(),
                self.word()
            ),
            4 => format!("{name}=\"${{{name}}} {}\" # comment", self.expansion()),
            5 => format!(
                "{} {name}={}",
                self.pick("export¦declare¦declare -u¦declare -r¦readonly¦command export¦eval"),
                self.word()
            ),
            6 => format!("{} {name}", self.pick(COMMANDS_ON_A_NAME)),
            7 => format!(
                "{} {} {{ {}\n}}",
                self.condition(),
                self.pick("&&¦||"),
                self.command(depth - 1)
            ),
            8 => format!(
                "if {}; then\n{}\nelif {}\nthen {}\nelse\n{}\nfi",
                self.condition(),
                self.command(depth - 1),
                self.condition(),
                self.command(0),
                self.command(0)
            ),
            9 => format!(
                "case {} in\n*a|1*) {}\n;;\n(\"\") ;;\n*) {}\nesac",
                self.word(),
                self.command(depth - 1),
                self.command(0)
            ),
            10 | 11 => format!(
                "for {name} in {} {}; do\n{} && {}\n{}\ndone",
                self.word(),
                self.word(),
                self.condition(),
                self.pick(":¦:¦break¦continue"),
                self.command(depth - 1)
            ),
            12 => format!(
                "f() {{\n{}\n{}\n}}",
                self.pick(":¦local X¦local Y=1¦false && local X¦if false; then local IUSE; fi¦local Z; g¦\"$@\"¦g$UNSET"),
                self.command(0).replace("f ", ": ")
            ),
            _ => format!("( {}\n)", self.command(depth - 1)),
        }
    }
}

/// Whether `truth` matches `ours`, where each gap in `ours` matches any text.
fn agrees(ours: &Text, truth: &str) -> bool {
    if let Some(known) = ours.known() {
        return known == truth;
    }
    // A gap after words may be empty, and then the space before the gap may be missing too.
    let parts: Vec<String> = ours
        .0
        .split(GAP)
        .map(|part| regex::escape(part.trim()))
        .collect();
    regex::Regex::new(&format!("(?s-u)^[ \t]*{}[ \t]*$", parts.join("(?u:.*)")))
        .unwrap()
        .is_match(truth)
}

#[test]
fn what_is_known_equals_what_bash_gives() {
    let seed: u64 = std::env::var("GLEPFIX_SEED").map_or(0, |text| text.parse().unwrap());
    let mut generator = Generator(TestRng::from_seed(
        RngAlgorithm::ChaCha,
        &[14, seed, 0, 0].map(u64::to_le_bytes).concat(),
    ));
    let sources: Vec<String> = (0..3000)
        .map(|_| (0..5).map(|_| generator.command(2) + "\n").collect())
        .collect();
    let mut script = String::from(
        "CATEGORY=app-misc PN=demo-tool PV=1.20.3_rc4 PR=r1; P=$PN-$PV PVR=$PV-$PR; PF=$PN-$PVR\n",
    );
    for source in &sources {
        // A script that fails has no values.
        writeln!(
            script,
            "(\n{source}printf '%s\\1' \"$HOMEPAGE\" \"$IUSE\" \"$SRC_URI\"\n)\nprintf '\\2'"
        )
        .unwrap();
    }
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("script"), script).unwrap();
    let output = Command::new("bash")
        .arg("script")
        .env_clear()
        .current_dir(directory.path())
        .output()
        .unwrap();
    let output = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.matches('\u{2}').count(), sources.len());

    let mut known = 0;
    for (source, truths) in sources.iter().zip(output.split('\u{2}')) {
        let values = read_with(source, &[]);
        for (ours, truth) in [&values.homepage, &values.own_flags, &values.src_uri]
            .into_iter()
            .zip(truths.split_terminator('\u{1}'))
        {
            assert!(
                agrees(ours, truth),
                "{ours:?}, but bash gives {truth:?}:\n{source}"
            );
            known += usize::from(ours.known().is_some_and(|text| !text.is_empty()));
        }
    }
    assert!(known > 800, "only {known} values were known");
}

/// `GLEPFIX_TREE` is a repository with an `md5-cache`, and `GLEPFIX_MASTER` has more eclasses.
#[test]
#[ignore = "needs a whole repository"]
fn what_is_known_equals_what_the_cache_has() {
    let roots: Vec<String> = ["GLEPFIX_TREE", "GLEPFIX_MASTER"]
        .iter()
        .filter_map(|name| std::env::var(name).ok())
        .collect();
    let mut eclasses = std::collections::HashMap::new();
    for entry in roots
        .iter()
        .rev()
        .flat_map(|root| std::fs::read_dir(format!("{root}/eclass")).unwrap())
    {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        eclasses.insert(
            name.to_owned(),
            Arc::new(Eclass::new(name, std::fs::read(&path).unwrap_or_default())),
        );
    }
    let mut counts = std::collections::BTreeMap::<String, usize>::new();
    for entry in ignore::WalkBuilder::new(format!("{}/metadata/md5-cache", roots[0]))
        .standard_filters(false)
        .build()
    {
        for outcome in compare_with_cache(Path::new(&roots[0]), entry.unwrap().path(), &|name| {
            eclasses.get(name).cloned()
        })
        .unwrap_or_default()
        {
            *counts.entry(outcome).or_default() += 1;
        }
    }
    println!("{counts:#?}");
    assert!(counts.get("wrong").unwrap_or(&0) * 2000 <= counts["ebuilds"]);
}

/// `None` if `entry` is not an up-to-date cache entry of an existing ebuild.
fn compare_with_cache(root: &Path, entry: &Path, find: super::FindEclass) -> Option<Vec<String>> {
    let category = entry.parent()?.file_name()?.to_str()?;
    let name = entry.file_name()?.to_str()?;
    let atom = format!("={category}/{name}");
    let atom = crate::syntax::atom::Atom::parse(&atom).ok()?;
    let source = std::fs::read(root.join(atom.name).join(format!("{name}.ebuild"))).ok()?;
    let entry = std::fs::read_to_string(entry).ok()?;
    let entry = super::cache::CacheEntry::parse(entry.as_bytes())?;
    if !entry.is_made_from(&source) || !entry.has_current_eclasses(find) {
        return None;
    }
    let truth = entry.values();
    let identity = Identity {
        category,
        package: atom.name.split_once('/')?.1,
        version: atom.version?,
    };
    let ours = super::read(&String::from_utf8_lossy(&source), identity, find);

    let true_flags: Vec<&str> = truth.known_flags().collect();
    let mut is_wrong = ours.known_flags().any(|flag| !true_flags.contains(&flag));
    if ours
        .own_flags
        .known()
        .and(ours.eclass_flags.known())
        .is_some()
    {
        is_wrong |= true_flags
            .iter()
            .any(|flag| ours.known_flags().all(|known| known != *flag));
    }
    let mut outcomes = vec!["ebuilds".to_owned()];
    for (key, ours, truth) in [
        ("DESCRIPTION", &ours.description, &truth.description),
        ("HOMEPAGE", &ours.homepage, &truth.homepage),
        ("SRC_URI", &ours.src_uri, &truth.src_uri),
    ] {
        let true_words: std::collections::HashSet<&str> = truth.known_words().collect();
        is_wrong |= ours.known_words().any(|word| !true_words.contains(word))
            || (ours.known().is_some() && shown(ours) != shown(truth));
        outcomes.extend(ours.known().map(|_| format!("{key} known")));
    }
    outcomes.extend(ours.own_flags.known().map(|_| "own IUSE known".to_owned()));

    if is_wrong {
        println!("wrong: {category}/{name}");
        outcomes.push("wrong".into());
    }
    Some(outcomes)
}
