//! The guard for masks and sister files: a line that a package manager acts on may change only if a fix
//! has declared the change. On purpose, the guard shares no code with the parser.

use crate::fix::mask::LineChange;

struct EffectiveLine<'a> {
    /// Where the next line starts.
    end: usize,
    text: &'a str,
}

fn effective_lines(text: &str) -> impl Iterator<Item = EffectiveLine<'_>> {
    let body = text.trim_start_matches('\u{feff}');
    let mut end = text.len() - body.len();
    body.split_inclusive(['\n', '\r']).filter_map(move |line| {
        end += line.len();
        let text = line.trim();
        (!text.is_empty() && !text.starts_with('#')).then_some(EffectiveLine { end, text })
    })
}

pub(crate) fn differ_as_declared(before: &str, after: &str, mut changes: Vec<LineChange>) -> bool {
    changes.sort_by_key(LineChange::offset);
    let mut changes = changes.iter().peekable();
    let mut expected = Vec::new();
    for line in effective_lines(before) {
        let mut own = Some(line.text);
        while let Some(change) = changes.next_if(|change| change.offset() < line.end) {
            match change {
                LineChange::Remove { .. } => own = None,
                LineChange::Replace { text, .. } => own = Some(text.trim()),
                LineChange::Insert { text, .. } => expected.push(text.as_str()),
            }
        }
        expected.extend(own);
    }
    for change in changes {
        if let LineChange::Insert { text, .. } = change {
            expected.push(text);
        }
    }
    effective_lines(after).map(|line| line.text).eq(expected)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_comments_and_white_space_change_freely() {
        let before = "\u{feff}# why\r\n a/b \r\n-c/d\r\n";
        assert!(differ_as_declared(before, "a/b\n\n-c/d", Vec::new()));
        for after in [
            "a/b\n",
            "-c/d\na/b\n",
            "a/b\nc/d\n",
            "a/b\n# -c/d\n",
            "why\na/b\n-c/d\n",
            "a/b\n-c/d\n# x\re/f\n",
        ] {
            assert!(!differ_as_declared(before, after, Vec::new()), "{after}");
        }
    }

    #[test]
    fn a_declaration_allows_just_what_it_says() {
        let changes = vec![
            LineChange::Replace {
                at: 8,
                text: "e/new x".into(),
            },
            LineChange::Insert {
                at: 0,
                text: "top/one".into(),
            },
            LineChange::Remove { at: 0 },
        ];
        let allows = |after| differ_as_declared("a/b\nc/d\ne/f x\n", after, changes.clone());
        assert!(allows("top/one\nc/d\ne/new x\n"));
        for after in [
            "top/one\na/b\ne/new x\n",
            "top/one\nc/d\ne/new\n",
            "c/d\ne/new x\n",
        ] {
            assert!(!allows(after), "{after}");
        }
    }
}
