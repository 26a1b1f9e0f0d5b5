//! Groups the findings that have one cause, so that each cause is printed once. Entry point: [`causes`].

use std::collections::HashMap;

use atomgen::{Diagnostic, Severity};

/// This many warnings with one code are taken to have one cause, even if their messages differ.
const FOLD_FROM: usize = 4;
/// Up to this many equal errors are printed one by one, since each has a line to correct. More
/// than that have one cause, such as a missing author.
const MOST_EQUAL_ERRORS: usize = 20;

/// Groups `items` by `key`, in the order in which the keys first come.
pub(super) fn grouped<T, K: std::hash::Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut groups, mut numbers) = (Vec::<Vec<T>>::new(), HashMap::new());
    for item in items {
        let number = *numbers.entry(key(&item)).or_insert(groups.len());
        if number == groups.len() {
            groups.push(Vec::new());
        }
        groups[number].push(item);
    }
    groups
}

/// The findings by cause, in the order in which their kinds first come. No list is empty.
pub(super) fn causes(diagnostics: &[Diagnostic]) -> Vec<Vec<&Diagnostic>> {
    let mut causes = Vec::new();
    for kind in grouped(diagnostics, |found| (found.severity(), found.code())) {
        let first = kind[0];
        let is_folded = match first.severity() {
            Severity::Warning => kind.len() >= FOLD_FROM,
            Severity::Error => false,
            // A note with advice is worth reading in full.
            _ => first.help().is_none() || kind.len() >= FOLD_FROM,
        };
        if is_folded {
            causes.push(kind);
            continue;
        }
        for equal in grouped(kind, |found| found.message()) {
            if first.severity() == Severity::Error && equal.len() <= MOST_EQUAL_ERRORS {
                causes.extend(equal.into_iter().map(|found| vec![found]));
            } else {
                causes.push(equal);
            }
        }
    }
    causes
}
