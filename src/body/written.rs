//! A body on its way to the cleaner.

/// What both sources of a body give.
#[derive(Clone)]
pub(super) struct Written {
    pub html: String,
    /// It holds markup that atomgen did not make, or addresses that only the cleaner can judge.
    pub needs_cleaning: bool,
}
