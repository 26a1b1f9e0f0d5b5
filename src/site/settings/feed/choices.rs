//! The values that the main feed and the named feeds choose from alike.

use crate::diagnostic::Diagnostic;
use crate::syntax::data::Node;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Atom,
    Rss,
    Json,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ContentKind {
    Html,
    Xhtml,
    Summary,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Formulas {
    MathMl,
    /// As code, for readers that strip MathML.
    Tex,
}

/// How a feed shows its posts' bodies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct BodyStyle {
    pub content: ContentKind,
    pub formulas: Formulas,
}

/// The time by which a feed has its newest entries first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Published,
    Updated,
}

/// What further feeds are split by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grouping {
    Tag,
    Author,
    Language,
}

impl Grouping {
    pub(super) const ALL: [Self; 3] = [Self::Tag, Self::Author, Self::Language];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Tag => "tag",
            Self::Author => "author",
            Self::Language => "language",
        }
    }
}

pub(super) fn grouping(node: Node<'_>) -> Result<Grouping, Diagnostic> {
    node.choice(&Grouping::ALL.map(|grouping| (grouping.name(), grouping)))
}

pub(super) fn content(node: Node<'_>) -> Result<ContentKind, Diagnostic> {
    node.choice(&[
        ("html", ContentKind::Html),
        ("xhtml", ContentKind::Xhtml),
        ("summary", ContentKind::Summary),
    ])
}

pub(super) fn formulas(node: Node<'_>) -> Result<Formulas, Diagnostic> {
    node.choice(&[("mathml", Formulas::MathMl), ("tex", Formulas::Tex)])
}

pub(super) fn order(node: Node<'_>) -> Result<Order, Diagnostic> {
    node.choice(&[("published", Order::Published), ("updated", Order::Updated)])
}

/// A limit of 0 stands for all entries.
pub(super) fn limit(node: Node<'_>) -> Result<usize, Diagnostic> {
    match node.number()? {
        0 => Ok(usize::MAX),
        limit => Ok(limit),
    }
}
