//! What the Markdown becomes before it is a tree.

pub(super) struct Written {
    pub html: String,
    /// It holds markup that atomgen did not make, or addresses that only the cleaner can judge.
    pub needs_cleaning: bool,
}
