//! In each set-up, `glepfix --commit` makes the commit that `glepfix --write` and `git commit`
//! make.

use crate::support::*;

/// Stands in for gpg and ssh-keygen. It signs with its own name, its key and the checksum of its
/// input, so two signatures are equal only if all three are.
const SIGNER: &str = r#"
sign() { printf -- '-----BEGIN SIGNATURE-----\n%s\n%s\n%s\n-----END SIGNATURE-----\n' "${0##*/}" "$1" "$(cksum)"; }
if [ "$1" = -Y ]; then
    for input; do :; done
    sign "$(cat "$6")" < "$input" > "$input.sig"
else
    printf '[GNUPG:] BEGIN_SIGNING\n[GNUPG:] SIG_CREATED D\n' >&2
    sign "$3"
fi"#;

const PRELUDE: &str = r#"
set -e
export GIT_AUTHOR_DATE='@1700000000 +0100' GIT_COMMITTER_DATE='2024-03-09T12:00:00-05:30'
export PATH=~/bin:$PATH
config() { git config "$@"; }
global() { git config --global "$@"; }
start_anew() { rm -rf .git && git init -q -b main "$@" && git add -A && git commit -qm import; }
check_out_anew() { git add -A && git commit -qm set-up && rm -r a && git checkout -q . ; }
clone() {
    config uploadpack.allowFilter true && mv "$PWD" ~/origin && cd ~
    git clone -q "$@" "file://$HOME/origin" overlay && cd overlay
}
run() { "$@"; }
"#;

const WITH_GLEPFIX: &str = "run glepfix --commit --signoff -m tidy a/b";
const WITH_GIT: &str = r"
glepfix --write a/b
printf 'a/b: tidy\n\n- replace herd python with python@gentoo.org\n- update the Manifest\n' > ~/text
run git commit -q --signoff -F ~/text a/b";

/// The commit holds the tree, the author, the committer and the signature. The modes are those of
/// the directories and of the files, each once.
const DESCRIBE: &str = r#"
git cat-file commit HEAD | LC_ALL=C sed -n l
git symbolic-ref -q HEAD | od -c
git for-each-ref | LC_ALL=C sed -n l
git log -g -1 --format='%gn <%ge>' | LC_ALL=C sed -n l
git ls-files --stage -v
git diff-files --name-status
git status --porcelain
git fsck --strict --no-dangling
find ~ -name '*.lock' -o -name '*glepfix*'
cd "$(git rev-parse --git-common-dir)"
find . -type d -printf 'directory %m\n' | sort -u
find objects -type f -printf 'object %m\n' | sort -u
find . -path ./objects -prune -o -type f \( -name index -o -path './refs/*' -o -path './logs/*' \) -printf '%m %p\n' |
    LC_ALL=C sort | LC_ALL=C sed -n l
"#;

fn outcome(set_up: &str, commit: &str) -> String {
    let sandbox = Sandbox::new();
    let metadata = package(HERD);
    sandbox
        .write("a/b/Manifest", manifest_line(metadata.as_bytes()))
        .write("a/b/metadata.xml", metadata)
        .write("c/d/metadata.xml", package(ANN))
        .write("../bin/.keep", "")
        .put_into_git();
    for name in ["gpg", "gpgsm", "ssh-keygen", "one", "other"] {
        sandbox.script(&format!("bin/{name}"), SIGNER);
    }
    let script = [PRELUDE, "start_anew", set_up, commit, DESCRIBE].join("\n");
    sandbox.shell(&script).exits(0).out
}

/// `mark` is a part of the outcome that shows that the set-up took effect.
fn compare(set_up: &str, mark: &str) {
    let by_git = outcome(set_up, WITH_GIT);
    assert!(
        by_git.contains("a/b: tidy") && by_git.contains(mark),
        "expected {mark:?} in\n{by_git}"
    );
    let by_glepfix = outcome(set_up, WITH_GLEPFIX);
    assert!(
        by_glepfix == by_git,
        "glepfix gives\n{by_glepfix}\nand git\n{by_git}"
    );
}

macro_rules! set_ups {
    ($($name:ident: $script:literal => $mark:literal,)+) => {
        $(#[test]
        fn $name() {
            compare($script, $mark);
        })+
    };
}

// Identity.
set_ups! {
    plain: "" => "author Ada Quill <ada@example.org> 1700000000 +0100",
    include_by_remote: r"
        printf '[user]\nemail = dev@example.org\nsigningkey = KEY\n[commit]\ngpgsign\n' > ~/work
        global 'includeIf.hasconfig:remote.*.url:https://example.org/**.path' ~/work
        git remote add origin https://example.org/repo.git" => "<dev@example.org>",
    include_by_directory_and_branch: r"
        printf '[user]\nname = Bram Oakes\n' > ~/one && global includeIf.gitdir:~/overlay/.path ~/one
        printf '[user]\nemail = bram@example.org\n' > ~/two && global includeIf.onbranch:main.path ~/two
        " => "Bram Oakes <bram@example.org>",
    alias_with_options: r#"
        run() { git -c user.name='Bram Oakes' -c commit.gpgsign -c alias.run='!env' run "$@"; }
        "# => "gpgsig",
    config_in_variables: "
        export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=committer.name GIT_CONFIG_VALUE_0='Bram Oakes'
        " => "committer Bram Oakes",
    other_global_and_system_files: r"
        printf '[user]\nname = Bram Oakes\n' > ~/one && printf '[user]\nemail = b@example.org\n' > ~/two
        unset GIT_CONFIG_NOSYSTEM && export GIT_CONFIG_GLOBAL=~/one GIT_CONFIG_SYSTEM=~/two
        " => "Bram Oakes <b@example.org>",
    xdg_config: "mkdir -p ~/xdg/git && mv ~/.gitconfig ~/xdg/git/config && export XDG_CONFIG_HOME=~/xdg"
        => "Ada Quill",
    work_tree_config: "
        config extensions.worktreeConfig true && config --worktree user.name 'Bram Oakes'
        " => "author Bram Oakes",
    author_name_alone: "config author.name 'Bram Oakes'" => "author Bram Oakes <ada@example.org>",
    only_author_and_committer_names: "
        global --unset user.name && config author.name Bram && config committer.name Cleo
        " => "committer Cleo",
    empty_author_name: "config author.name ''" => "author Ada Quill",
    identity_in_variables: "
        global --unset user.email && export EMAIL=mail@example.org GIT_AUTHOR_NAME=' <Bram>, '
        " => "author Bram <mail@example.org>",
    latin1_commits: r"config user.name $'Zo\xeb' && config i18n.commitEncoding ISO-8859-1"
        => r"Signed-off-by: Zo\353",
    latin1_name_in_utf8_commits: r"config user.name $'Zo\xeb'" => r"author Zo\303\253",
}

// Signatures.
set_ups! {
    signing_with_the_committer_s_key: "config commit.gpgsign 1" => " Ada Quill <ada@example.org>$\n ",
    local_program_before_global_one: "
        global gpg.openpgp.program other && config gpg.program one && config commit.gpgsign on
        " => " one$",
    local_format_program_before_global_one: "
        global gpg.program other && config gpg.openpgp.program one && config commit.gpgsign on
        " => " one$",
    x509: "config gpg.format x509 && config gpg.program one && config commit.gpgsign true" => " gpgsm$",
    ssh_key_file: "
        echo KEY > ~/key && config gpg.format ssh && config user.signingkey '~/key'
        config commit.gpgsign true" => " KEY$",
    ssh_default_key_command: "
        config gpg.format ssh && config gpg.ssh.defaultKeyCommand 'echo key::ssh-ed25519 AAAA'
        config gpg.ssh.program one && config commit.gpgsign true" => " ssh-ed25519 AAAA$",
}

// The repository's place and form.
set_ups! {
    git_dir_and_work_tree: "
        cp -r .git ~/real && git -C ~/real config user.name Real && git branch decoy
        export GIT_DIR=../real GIT_WORK_TREE=." => "author Real",
    git_dir_alone: "mv .git ~/real && export GIT_DIR=../real" => "refs/heads/main",
    separate_git_dir: "start_anew --separate-git-dir ~/real" => "refs/heads/main",
    git_dir_that_is_not_utf8: r"mv .git ~/$'caf\xe9' && export GIT_DIR=~/$'caf\xe9'" => "main",
    linked_work_tree: "git worktree add -q ../linked -b side && cd ../linked" => "refs/heads/side",
    other_index_file: "mv .git/index ~/index && export GIT_INDEX_FILE=~/index" => "H 100644",
    other_object_directory: "mv .git/objects ~/objects && mkdir .git/objects
        export GIT_OBJECT_DIRECTORY=~/objects" => "refs/heads/main",
    alternates: "mv .git/objects ~/old && mkdir .git/objects
        export GIT_ALTERNATE_OBJECT_DIRECTORIES=~/old" => "refs/heads/main",
    detached_head: "git switch -q --detach" => "0000000\n",
    branch_that_is_not_utf8: r"git switch -qc $'caf\xe9'" => r"refs/heads/caf\351",
    shared_with_the_group: "umask 077 && start_anew --shared=group" => "660 ./refs/heads/main",
    shared_with_a_new_directory_of_branches: "
        umask 022 && start_anew --shared=group && git switch -qc x/y && git pack-refs --all
        " => "664 ./refs/heads/x/y",
    shared_by_a_mode: "umask 022 && start_anew --shared=0640" => "object 440",
    no_reflog: "config core.logAllRefUpdates false && rm -r .git/logs" => "refs/heads/main",
    split_index: "config core.splitIndex true && git update-index --split-index" => "H 100644",
    index_version_4: "config index.skipHash true && git update-index --index-version 4" => "H 100644",
    sparse_index: "git sparse-checkout set --sparse-index a profiles metadata" => "S 100644",
    blobless_clone: "clone --filter=blob:none" => "refs/remotes/origin/",
    treeless_clone: "clone --filter=tree:0" => "refs/remotes/origin/",
    sparse_blobless_clone: "clone --filter=blob:none --sparse && git sparse-checkout set a profiles metadata"
        => "S 100644",
    shallow_clone: "git commit -q --allow-empty -m second && clone --depth 1" => "refs/remotes/origin/",
}

// Blobs and modes.
set_ups! {
    executable_file: "chmod +x a/b/metadata.xml && check_out_anew" => "H 100755",
    modes_not_trusted: "config core.fileMode false && chmod +x a/b/metadata.xml" => "H 100644",
    clean_and_smudge_filter: "
        config filter.rot.clean 'tr a-z n-za-m' && config filter.rot.smudge 'tr a-z n-za-m'
        echo 'a/** filter=rot' > .gitattributes && git add --renormalize . && check_out_anew
        " => ".gitattributes",
    filter_after_a_write: "
        config filter.rot.clean 'tr a-z n-za-m' && config filter.rot.smudge 'tr a-z n-za-m'
        echo '* filter=rot' > .git/info/attributes && git add --renormalize . && check_out_anew
        glepfix --write a/b" => "H 100644",
    ident_attribute: r"
        sed -i 's/<herd>/<!-- $Id$ -->\n\t&/' a/b/metadata.xml
        echo '*.xml ident' > .gitattributes && check_out_anew" => ".gitattributes",
    text_attribute: "echo '* text=auto' > .gitattributes && check_out_anew" => ".gitattributes",
}

fn has_reftable() -> bool {
    let probe = Sandbox::empty().shell("git init -q && git refs migrate --ref-format=reftable");
    let has_it = probe.exits_with_one_of(&[0, 1]).status == Some(0);
    if !has_it {
        say_skipped("this git cannot migrate to reftable");
    }
    has_it
}

#[test]
fn reftable() {
    if has_reftable() {
        compare("start_anew --ref-format=reftable", "refs/heads/main");
    }
}

/// Only root can give a repository to somebody else.
#[test]
fn safe_directory_with_a_wildcard() {
    let set_up = "chown -R 65534 . && global safe.directory \"$HOME/*\"";
    let probe = Sandbox::empty();
    if probe
        .shell(&format!(
            "git init -q && global() {{ git config --global \"$@\"; }} && {set_up} && git status"
        ))
        .exits_with_one_of(&[0, 1, 128])
        .status
        != Some(0)
    {
        return say_skipped("safe.directory with a wildcard needs root and git 2.46");
    }
    compare(set_up, "refs/heads/main");
    let sandbox = crate::apply::commits::untidy_checkout();
    sandbox
        .shell("chown -R 65534 . && glepfix --commit")
        .exits(2)
        .says("dubious ownership")
        .omits("reftable");
}

#[test]
fn since_and_history_work_where_libgit2_alone_would_not() {
    let mut set_ups = vec!["git update-index --split-index"];
    if has_reftable() {
        set_ups.push("git refs migrate --ref-format=reftable");
    }
    for set_up in set_ups {
        let sandbox = crate::apply::commits::untidy_checkout();
        sandbox
            .write(MASK, "# Why.\na/b\n")
            .git("commit -qam mask --date 2020-01-02T12:00:00Z");
        sandbox
            .shell(&format!("rm -r .git/logs && {set_up}"))
            .exits(0);
        sandbox
            .run("--since HEAD~ --from-history")
            .exits(0)
            .says("1 of 1 file")
            .prints("+# Ada Quill <ada@example.org> (2020-01-02)");
    }
}

#[test]
fn since_in_a_treeless_clone_names_the_cause_and_its_advice_helps() {
    let sandbox = crate::apply::commits::untidy_checkout();
    sandbox
        .write(MASK, "a/b \n")
        .git("commit -qam mask && git config uploadpack.allowFilter true");
    sandbox.git("clone -q --filter=tree:0 file://$PWD ../clone");
    let refusal = sandbox
        .run("--since HEAD~ ../clone")
        .exits(2)
        .says("partial clone does not have the trees");
    let advice = refusal.err.split('`').nth(1).unwrap();
    sandbox
        .shell(&format!("cd ../clone && {advice} && glepfix --since HEAD~"))
        .exits(0)
        .says("1 of 1 file");
}

/// A clone without old blobs, whose last commit has changed one file.
fn blobless_clone_after(sandbox: &Sandbox, path: &str, content: &str) {
    sandbox
        .write(path, content)
        .git("commit -qam change && git config uploadpack.allowFilter true");
    sandbox.git("clone -q --filter=blob:none file://$PWD ../clone");
}

#[test]
fn a_review_in_a_blobless_clone_is_refused_and_its_advice_helps() {
    let sandbox = Sandbox::new();
    sandbox.write(MASK, "a/b\nc/d\n").put_into_git();
    blobless_clone_after(&sandbox, MASK, "a/b\n");
    let refusal = sandbox
        .run("review --since HEAD~ ../clone")
        .exits(2)
        .says("does not have the content");
    let advice = refusal.err.split('`').nth(1).unwrap();
    sandbox
        .shell(&format!(
            "cd ../clone && {advice} && glepfix review --since HEAD~"
        ))
        .exits(0)
        .prints("c/d")
        .omits("a/b");
}

#[test]
fn the_advice_for_a_branch_that_is_not_fetched_helps_without_the_git_program() {
    let sandbox = Sandbox::new();
    sandbox.write(MASK, "a/b\nc/d\n").put_into_git();
    sandbox.write(MASK, "a/b\n");
    sandbox.git("switch -qc topic && git commit -qam change && git switch -q -");
    sandbox.git("config uploadpack.allowFilter true");
    sandbox.git("clone -q --filter=blob:none file://$PWD ../clone");
    let review = || {
        let mut command = sandbox.glepfix("review --until origin/topic ../clone");
        Ran::of(command.env("PATH", "/nowhere"), b"")
    };
    let refusal = review().exits(2).says("does not have the content");
    let advice = refusal.err.split('`').nth(1).unwrap();
    sandbox.shell(&format!("cd ../clone && {advice}")).exits(0);
    review().exits(0).prints("c/d");
}

#[test]
fn an_old_fact_that_is_not_fetched_hides_no_new_finding() {
    let sandbox = Sandbox::with_flags("turbo");
    sandbox
        .write("profiles/use.desc", "turbo - Go fast\n")
        .put_into_git();
    blobless_clone_after(&sandbox, "profiles/use.desc", "other - Another\n");
    sandbox
        .run("--check --select ebuild-undescribed-flag --since HEAD~ --fail-on warning ../clone")
        .exits(1)
        .prints("`turbo`")
        .says("old findings are reported too");
}
