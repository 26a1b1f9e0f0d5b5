//! What the name of an unknown tag or component says about it. Entry point: [`Role::of`].
//!
//! Only words that many themes use for the same thing are listed.

use crate::syntax::paths;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Sets its text apart, folds it or arranges it.
    Frame,
    Link,
    /// Shows the picture that its arguments name.
    Picture,
    /// A subscriber misses nothing without it.
    Ornament,
    /// Its text is a program for a drawing, which Markdown would garble.
    Drawing,
    /// Its text is code that the page does not show.
    Code,
    Unknown,
}

#[rustfmt::skip]
const FRAMES: [&str; 34] = [
    "admonition", "alert", "aside", "callout", "caution", "danger", "hint", "important", "info",
    "note", "notice", "success", "tip", "warning",
    "accordion", "collapse", "expand", "fold", "folding", "spoiler", "tab", "tabs",
    "blockquote", "epigraph", "pullquote", "quote",
    "center", "column", "columns", "lead", "row", "step", "steps", "timeline",
];

impl Role {
    /// `name` may be that of an included file.
    pub(super) fn of(name: &str) -> Self {
        // Hugo's inline shortcodes enclose a Go template.
        if name.ends_with(".inline") {
            return Self::Code;
        }
        let (name, _) = paths::split_extension(paths::name_of(name));
        let name = name.to_ascii_lowercase();
        match name.as_str() {
            name if FRAMES.contains(&name) => Self::Frame,
            "anchor" | "icon" | "spacer" | "toc" => Self::Ornament,
            "chart" | "echarts" | "graphviz" | "mermaid" | "plantuml" | "tikz" => Self::Drawing,
            "css" | "js" | "script" => Self::Code,
            "figure" | "image" | "img" | "photo" | "picture" => Self::Picture,
            "btn" => Self::Link,
            name if name.ends_with("link") || name.ends_with("button") => Self::Link,
            _ => Self::Unknown,
        }
    }
}
