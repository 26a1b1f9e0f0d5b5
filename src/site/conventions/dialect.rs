//! How a Markdown engine differs from CommonMark. A generator's file picks its engine here.

#[derive(Debug, Default, Clone)]
pub(crate) struct Dialect {
    /// Each line break in a paragraph is shown.
    pub hard_breaks: bool,
    pub math: bool,
    /// The text of the comment that ends a summary, if it is not the usual one.
    pub own_break: Option<String>,
    /// Every post is MDX, whatever its extension.
    pub mdx: bool,
    /// `{: .class}` and `markdown="1"`.
    pub attribute_lists: bool,
    /// `{.class}` on the line below a block.
    pub block_attributes: bool,
    /// HTML blocks end with their element, addresses may hold spaces, and `*[HTML]:` defines a word.
    pub predates_commonmark: bool,
    /// A table needs no head, and its rule may hold `+`.
    pub loose_tables: bool,
    /// `$$` within a line is an inline formula.
    pub inline_double_dollars: bool,
    /// `[TOC]` stands for a table of contents.
    pub toc_marker: bool,
    /// Indented code names its language in a first line such as `:::python`.
    pub language_line: bool,
    /// `:::tip` … `:::`.
    pub containers: bool,
}

impl Dialect {
    pub(crate) fn kramdown() -> Self {
        Self {
            attribute_lists: true,
            predates_commonmark: true,
            loose_tables: true,
            inline_double_dollars: true,
            ..Self::default()
        }
    }

    pub(crate) fn python_markdown() -> Self {
        Self {
            attribute_lists: true,
            predates_commonmark: true,
            toc_marker: true,
            language_line: true,
            ..Self::default()
        }
    }

    pub(crate) fn goldmark() -> Self {
        Self {
            block_attributes: true,
            ..Self::default()
        }
    }

    pub(crate) fn pulldown_cmark() -> Self {
        Self::default()
    }

    pub(crate) fn marked() -> Self {
        Self::default()
    }

    pub(crate) fn markdown_it() -> Self {
        Self {
            attribute_lists: true,
            ..Self::default()
        }
    }

    pub(crate) fn remark() -> Self {
        Self {
            containers: true,
            ..Self::default()
        }
    }

    pub(crate) fn mdx() -> Self {
        Self {
            mdx: true,
            ..Self::remark()
        }
    }

    /// For a site whose engine is not known: what is unlikely to be meant as plain text.
    pub(crate) fn unknown() -> Self {
        Self {
            attribute_lists: true,
            ..Self::default()
        }
    }
}

/// The text inside `<!-- … -->`.
pub(crate) fn comment_text(comment: &str) -> Option<&str> {
    comment
        .strip_prefix("<!--")?
        .strip_suffix("-->")
        .map(str::trim)
}
