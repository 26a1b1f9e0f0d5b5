//! Edits that need only the text near some trigger, and that leave code alone.

use super::lines::{first_line, is_blank, last_line};
use crate::body::markdown::code_ranges::CodeRanges;
use crate::body::markdown::held::Holder;

/// A rule sees this many bytes on each side, which keeps a text full of openers linear.
pub(super) const REACH: usize = 2048;

pub(super) type Rule = fn(Near<'_>, &mut Holder) -> Option<Edit>;

/// The text before a trigger, and the text from the trigger on.
#[derive(Clone, Copy)]
pub(super) struct Near<'t> {
    pub before: &'t str,
    pub rest: &'t str,
}

impl<'t> Near<'t> {
    /// The indentation and quote marks before the trigger, if its line has nothing else there.
    pub(super) fn margin(self) -> Option<&'t str> {
        let above = self.before.trim_end_matches([' ', '\t', '>']);
        (above.is_empty() || above.ends_with('\n')).then(|| last_line(self.before))
    }

    /// Whether `length` bytes from the trigger on are all that their line holds.
    pub(super) fn fills_line(self, length: usize) -> bool {
        self.margin().is_some() && is_blank(first_line(&self.rest[length..]))
    }
}

pub(super) struct Edit {
    /// How many bytes go before the trigger.
    pub back: usize,
    /// How many bytes go from the trigger on.
    pub length: usize,
    pub replacement: String,
}

impl Edit {
    pub(super) fn replace(length: usize, replacement: impl Into<String>) -> Self {
        Self {
            back: 0,
            length,
            replacement: replacement.into(),
        }
    }

    pub(super) fn remove(length: usize) -> Self {
        Self::replace(length, "")
    }

    /// The same edit, which also removes `back` bytes before the trigger.
    pub(super) fn reaching_back(self, back: usize) -> Self {
        Self { back, ..self }
    }
}

/// The text with the edits of `rule`, if it made any.
pub(super) fn apply(text: &str, trigger: &str, rule: Rule, holder: &mut Holder) -> Option<String> {
    let (mut out, mut done, mut code) = (String::new(), 0, None);
    for at in memchr::memmem::find_iter(text.as_bytes(), trigger) {
        if at < done {
            continue;
        }
        let near = Near {
            before: &text[text.floor_char_boundary(at.saturating_sub(REACH))..at],
            rest: &text[at..text.floor_char_boundary(at + REACH)],
        };
        let held_before = holder.count();
        let Some(edit) = rule(near, holder) else {
            continue;
        };
        let code = code.get_or_insert_with(|| CodeRanges::of(text));
        if at - edit.back < done || code.contains(at + trigger.len() - 1) {
            holder.keep_first(held_before);
        } else {
            out.extend([&text[done..at - edit.back], &edit.replacement]);
            done = at + edit.length;
        }
    }
    (done > 0).then(|| out + &text[done..])
}
