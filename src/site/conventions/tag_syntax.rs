//! Which template tags a generator expands in a post.

/// Where a family of tags is recognised.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    #[default]
    Nowhere,
    Prose,
    /// In code too.
    Everywhere,
}

#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct TagSyntax {
    /// `{% name … %}`
    pub liquid: Reach,
    /// `{{ expression }}`
    pub output: Reach,
    /// `{{< name … >}}`
    pub hugo: Reach,
    /// `{{ name(…) }}`
    pub zola: Reach,
    /// `{% link %}` takes a text and an address, and not the name of a source file.
    pub link_takes_text: bool,
    /// A post names its front matter keys without `page.`.
    pub bare_keys: bool,
    /// Double braces are prose unless they plainly are not.
    pub braces_may_be_prose: bool,
}
