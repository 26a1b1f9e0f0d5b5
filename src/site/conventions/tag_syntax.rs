//! Which template tags a generator expands in a post, and where it finds their files.

/// Where a family of tags is recognised.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    #[default]
    Nowhere,
    Prose,
    /// In code too.
    Everywhere,
}

/// Folders in the order in which they are searched. In each, `{key}` stands for that setting of
/// the generator, and `{key=name}` gives it a default. `**/name` is that name in the post
/// folder or any folder above it.
type Folders = &'static [&'static str];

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
    /// `{# comment #}`
    pub comments: Reach,
    /// No code sets a post's variables, so one that has no value here has none on the site.
    pub variables_are_data: bool,
    /// `{% link %}` takes a text and an address, and not the name of a source file.
    pub link_takes_text: bool,
    /// A post names its front matter keys without `page.`, and data files without `site.data.`.
    pub bare_keys: bool,
    /// Double braces are prose unless they plainly are not.
    pub braces_may_be_prose: bool,
    /// `page.path` is the path of the page's address, and not of its source file.
    pub page_path_is_address: bool,
    /// What `{% include %}` names.
    pub includes: Folders,
    /// Templates in Tera's syntax. Each file in their `shortcodes` folder is a shortcode.
    pub templates: Folders,
    /// Data files.
    pub data: Folders,
    /// What `{% include_code %}` names.
    pub code: Folders,
}
