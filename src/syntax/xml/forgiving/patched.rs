//! A text and its corrections, which are made from its start to its end.

use std::ops::Range;

use crate::diagnostic::limits;

/// What it took to make a document well-formed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Repair {
    None,
    /// Readers get what they got before.
    Harmless,
    /// Something was dropped. The reason can follow "because".
    Lossy(&'static str),
}

/// Why reading stopped.
#[derive(Debug)]
pub(super) enum Fault {
    /// `at` is as far as the text was read.
    Form { cause: String, at: usize },
    /// `what` can follow "this document".
    Limit { what: String, at: usize },
}

impl Fault {
    pub(super) fn form(cause: impl Into<String>, at: usize) -> Self {
        let cause = cause.into();
        Self::Form { cause, at }
    }
}

pub(super) struct Patched<'t> {
    pub input: &'t str,
    /// The corrected form of the input up to `copied`.
    output: String,
    copied: usize,
    pub repair: Repair,
}

/// A state to go back to.
pub(super) struct Mark {
    length: usize,
    copied: usize,
    repair: Repair,
}

impl<'t> Patched<'t> {
    pub(super) fn new(input: &'t str) -> Self {
        Self {
            input,
            output: String::new(),
            copied: 0,
            repair: Repair::None,
        }
    }

    /// Where a byte of the input that follows all corrections so far will be.
    pub(super) fn position(&self, at: usize) -> usize {
        self.output.len() + at - self.copied
    }

    pub(super) fn replace(&mut self, range: Range<usize>, with: &str) -> Result<(), Fault> {
        let length = self.position(range.start) + with.len();
        if length > limits::FEED_BYTES {
            let size = limits::size(limits::FEED_BYTES);
            let what = format!("is larger than {size} once it is mended");
            return Err(Fault::Limit {
                what,
                at: range.start,
            });
        }
        if length > self.output.capacity() {
            // It doubles as any string does, but not beyond what the limit lets it hold.
            let room = (2 * length).min(limits::FEED_BYTES);
            self.output.reserve_exact(room - self.output.len());
        }
        self.output.push_str(&self.input[self.copied..range.start]);
        self.output.push_str(with);
        self.copied = range.end;
        self.repair = self.repair.max(Repair::Harmless);
        Ok(())
    }

    pub(super) fn lose(&mut self, reason: &'static str) {
        self.repair = Repair::Lossy(reason);
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            length: self.output.len(),
            copied: self.copied,
            repair: self.repair,
        }
    }

    pub(super) fn go_back(&mut self, mark: &Mark) {
        self.output.truncate(mark.length);
        (self.copied, self.repair) = (mark.copied, mark.repair);
    }

    /// Nothing if the input needed no correction.
    pub(super) fn finish(mut self) -> Option<String> {
        if self.repair == Repair::None {
            return None;
        }
        self.output.reserve_exact(self.input.len() - self.copied);
        self.output.push_str(&self.input[self.copied..]);
        Some(self.output)
    }
}
