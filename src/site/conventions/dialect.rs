//! How a Markdown engine differs from CommonMark.
//!
//! A generator's file picks its engine's preset here, and overrides what the site configures.

#[derive(Debug, Default, Clone)]
pub(crate) struct Dialect {
    /// Each line break in a paragraph is shown.
    pub hard_breaks: bool,
    pub math: bool,
    /// The text of the comment that ends a summary, if it is not the usual one.
    pub own_break: Option<String>,
    /// Every post is MDX, whatever its extension.
    pub mdx: bool,
    pub html_blocks: HtmlBlocks,
    /// The site leaves out the HTML that a post's author writes.
    pub omits_html: bool,
    /// Indenting a block does not make it code.
    pub ignores_indentation: bool,
    pub punctuation: Option<Punctuation>,
    /// `:smile:` is an emoji.
    pub emoji: bool,
    pub anchors: Anchors,
    /// Emphasis may start or end between punctuation and a letter, as in `**你好。**世界`.
    pub loose_emphasis: bool,
    /// `###Heading` needs no space.
    pub tight_headings: bool,
    /// The address of a link may hold spaces.
    pub spaces_in_addresses: bool,
    /// A table needs no head, and its rule may hold `+`.
    pub loose_tables: bool,
    /// A line that starts with `: ` defines the term above it.
    pub definition_lists: bool,
    /// One tilde on each side strikes text out, as two do.
    pub single_tildes: bool,
    /// `*[HTML]: Hypertext Markup Language` explains a word.
    pub abbreviations: bool,
    /// `{: .class}` and `markdown="1"`.
    pub attribute_lists: bool,
    /// `{.class}` right after a link, a picture or emphasis.
    pub span_attributes: bool,
    /// `{.class}` on the line below a block.
    pub block_attributes: bool,
    /// `$$` always encloses a formula, which is an inline one within a line.
    pub inline_double_dollars: bool,
    /// `[TOC]` stands for a table of contents.
    pub toc_marker: bool,
    /// Besides `!!! note` there are `??? note` for a fold and `=== "Title"` for a tab.
    pub folds_and_tabs: bool,
    /// Indented code names its language in a first line such as `:::python`.
    pub language_line: bool,
    /// A fence's `hide_lines=1-2` keeps those lines off the page.
    pub hide_lines: bool,
    /// Comments such as `// highlight-next-line` in code are not shown.
    pub highlight_comments: bool,
    /// A footnote that nothing refers to is shown all the same.
    pub shows_unused_notes: bool,
    /// `<<words>>` stand in angle quotes.
    pub guillemets: bool,
    pub front: FrontMarkup,
}

/// How the site reads the texts of a post's front matter.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct FrontMarkup {
    pub title: Markup,
    /// A summary under any key but `description`.
    pub summary: Markup,
    pub description: Markup,
}

#[derive(Debug, Default, Clone, Copy)]
pub(crate) enum Markup {
    #[default]
    Plain,
    Html,
    Markdown,
}

/// Where a block of HTML ends, and whether Markdown is read inside it.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum HtmlBlocks {
    /// As in CommonMark, where Markdown goes on after a blank line.
    #[default]
    ToBlankLine,
    /// Markdown is read only in an element that asks for it with `markdown="1"`.
    ToEndTag,
    /// Markdown is read in each element that can hold paragraphs.
    ToEndTagWithMarkdown,
    /// As in MDX, where all text between tags is Markdown.
    TagsOnly,
}

/// What straight quotes, hyphens and dots become. `None` leaves the character as it is written.
#[derive(Debug, Clone)]
pub(crate) struct Punctuation {
    pub left_single: Option<String>,
    pub right_single: Option<String>,
    /// A single quote within a word.
    pub apostrophe: Option<String>,
    pub left_double: Option<String>,
    pub right_double: Option<String>,
    pub two_hyphens: Option<String>,
    pub three_hyphens: Option<String>,
    pub three_dots: Option<String>,
}

impl Punctuation {
    pub(crate) fn english() -> Self {
        let typeset = |text: &str| Some(text.to_owned());
        Self {
            left_single: typeset("‘"),
            right_single: typeset("’"),
            apostrophe: typeset("’"),
            left_double: typeset("“"),
            right_double: typeset("”"),
            two_hyphens: typeset("–"),
            three_hyphens: typeset("—"),
            three_dots: typeset("…"),
        }
    }

    /// As in the first SmartyPants, where two hyphens are the long dash.
    pub(crate) fn smartypants() -> Self {
        Self {
            two_hyphens: Some("—".to_owned()),
            three_hyphens: None,
            ..Self::english()
        }
    }

    /// With the left and the right one of each kind of quote.
    pub(crate) fn with_quotes(self, single: [String; 2], double: [String; 2]) -> Self {
        let [left_single, right_single] = single.map(Some);
        let [left_double, right_double] = double.map(Some);
        Self {
            left_single,
            right_single,
            left_double,
            right_double,
            ..self
        }
    }
}

/// How a heading's words become its id. The examples are for "1. Café & Tea".
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchors {
    /// `1-café--tea`
    #[default]
    GitHub,
    /// `1-cafe--tea`
    GitHubAscii,
    /// `caf--tea`
    Kramdown,
    /// `1-cafe-tea`, without other scripts. A repeated id gets `_1` in place of `-1`.
    PythonMarkdown,
    /// `1-café-tea`
    Words,
    /// `1-cafe-tea`, with other scripts transliterated.
    AsciiWords,
    /// `1-Cafe-Tea`
    CasedWords,
    /// `1-cafe-tea`, with other scripts as they are.
    LowerCaseWords,
    /// `1._Café_&_Tea`
    Underscores,
}

impl Dialect {
    /// With GitHub's extensions, and nothing else.
    pub(crate) fn commonmark() -> Self {
        Self {
            single_tildes: true,
            ..Self::default()
        }
    }

    /// With its parser for GitHub's Markdown, which is Jekyll's default.
    pub(crate) fn kramdown() -> Self {
        Self {
            html_blocks: HtmlBlocks::ToEndTag,
            punctuation: Some(Punctuation::english()),
            loose_emphasis: true,
            spaces_in_addresses: true,
            loose_tables: true,
            definition_lists: true,
            abbreviations: true,
            attribute_lists: true,
            inline_double_dollars: true,
            guillemets: true,
            ..Self::default()
        }
    }

    /// With the extensions `extra` and `codehilite`.
    pub(crate) fn python_markdown() -> Self {
        Self {
            html_blocks: HtmlBlocks::ToEndTag,
            anchors: Anchors::PythonMarkdown,
            loose_emphasis: true,
            tight_headings: true,
            spaces_in_addresses: true,
            definition_lists: true,
            abbreviations: true,
            attribute_lists: true,
            span_attributes: true,
            block_attributes: true,
            toc_marker: true,
            folds_and_tabs: true,
            language_line: true,
            shows_unused_notes: true,
            ..Self::default()
        }
    }

    pub(crate) fn goldmark() -> Self {
        Self {
            punctuation: Some(Punctuation::english()),
            definition_lists: true,
            block_attributes: true,
            ..Self::commonmark()
        }
    }

    pub(crate) fn pulldown_cmark() -> Self {
        Self {
            anchors: Anchors::AsciiWords,
            hide_lines: true,
            shows_unused_notes: true,
            ..Self::commonmark()
        }
    }

    pub(crate) fn marked() -> Self {
        Self {
            anchors: Anchors::CasedWords,
            shows_unused_notes: true,
            ..Self::commonmark()
        }
    }

    /// Attributes need a plugin, but nobody writes them who lacks it.
    pub(crate) fn markdown_it() -> Self {
        Self {
            attribute_lists: true,
            span_attributes: true,
            block_attributes: true,
            ..Self::default()
        }
    }

    pub(crate) fn remark() -> Self {
        Self::commonmark()
    }

    /// The same engine, reading a post as MDX.
    pub(crate) fn with_mdx(self) -> Self {
        Self {
            mdx: true,
            html_blocks: HtmlBlocks::TagsOnly,
            ignores_indentation: true,
            ..self
        }
    }

    pub(crate) fn mdx() -> Self {
        Self::remark().with_mdx()
    }

    /// For a site whose engine is not known: what is unlikely to be meant as plain text.
    pub(crate) fn unknown() -> Self {
        Self {
            loose_emphasis: true,
            definition_lists: true,
            attribute_lists: true,
            span_attributes: true,
            block_attributes: true,
            toc_marker: true,
            folds_and_tabs: true,
            shows_unused_notes: true,
            ..Self::commonmark()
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
