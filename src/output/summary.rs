//! The closing summary: what was done, what is left, and the next step.

use std::collections::BTreeMap;

use crate::apply::commit::Committed;
use crate::fix::{OpenHerd, Safety, Severity};
use crate::plan::{Diagnostic, Plan};
use crate::printable::count;

/// What became of the plan.
pub enum Fate {
    Shown,
    Written,
    Committed(Vec<Committed>),
}

pub fn lines(plan: &Plan, fate: &Fate) -> Vec<String> {
    let (changed, checked) = (plan.changed, count(plan.checked, "file"));
    let mut lines = vec![match fate {
        _ if changed == 0 && plan.diagnostics.is_empty() => {
            format!("Checked {checked}: all in order.")
        }
        _ if changed == 0 => format!("Checked {checked}, and changed none."),
        Fate::Shown => format!(
            "{changed} of {checked} would change; run again with --write or --commit to do it."
        ),
        Fate::Written | Fate::Committed(_) => format!("Rewrote {changed} of {checked}."),
    }];
    match fate {
        Fate::Committed(all) if all.is_empty() && changed > 0 => lines
            .push("Nothing was committed, since a file could not be written; running again completes the job.".into()),
        Fate::Committed(all) => lines.extend(all.iter().map(|Committed { count: number, old, branch }| {
            format!("Made {} on {branch}. To undo them: git reset --keep {old}", count(*number, "commit"))
        })),
        _ => {}
    }
    let left: Vec<&Diagnostic> = plan
        .diagnostics
        .iter()
        .filter(|diagnostic| !diagnostic.is_planned)
        .collect();
    if !left.is_empty() {
        let errors = left
            .iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error)
            .count();
        let mut line = format!(
            "Left to do: {} and {}",
            count(errors, "error"),
            count(left.len() - errors, "warning")
        );
        match left
            .iter()
            .filter(|diagnostic| diagnostic.fix == Some(Safety::Unsafe))
            .count()
        {
            0 => line.push('.'),
            risky => line += &format!("; --unsafe-fixes would fix {risky} of them."),
        }
        lines.push(line);
    }
    lines.extend(open_herds(&left));
    lines
}

fn open_herds(diagnostics: &[&Diagnostic]) -> Vec<String> {
    let mut uses = BTreeMap::<&OpenHerd, usize>::new();
    diagnostics
        .iter()
        .filter_map(|diagnostic| diagnostic.open_herd.as_deref())
        .for_each(|herd| *uses.entry(herd).or_default() += 1);
    let mut herds: Vec<_> = uses.into_iter().collect();
    herds.sort_by_key(|&(_, packages)| std::cmp::Reverse(packages));
    let heading = (!herds.is_empty()).then(|| {
        "These herds have no project. Settle each with --herd, or all with --unmapped-herds address|members|drop:"
            .into()
    });
    let row = |(herd, packages): (&OpenHerd, usize)| {
        let address = herd
            .old_address
            .as_ref()
            .map(|address| format!(", was {address}"))
            .unwrap_or_default();
        format!(
            "  {:52} {}{address}",
            format!("--herd {}={}", herd.name, herd.choices()),
            count(packages, "package")
        )
    };
    heading
        .into_iter()
        .chain(herds.into_iter().map(row))
        .collect()
}
