//! What the cleaner is asked to do, and what it gives back.

use std::collections::BTreeMap;

use super::fragment::Damage;
use crate::diagnostic::{Diagnostic, quoted};

/// The class of a footnote's number in the text, which a summary leaves out.
pub(crate) const FOOTNOTE_MARK_CLASS: &str = "footnote-ref";

#[derive(Clone, Copy)]
pub(crate) struct Cleaning<'a> {
    /// Makes an address absolute.
    pub resolve: &'a dyn Fn(&str) -> String,
    pub sanitize: bool,
    /// Whether the result should be well-formed XML, as it is unless it `is_foreign`.
    pub xhtml: bool,
    /// Keep only what stands above the first break comment, and no footnote marks.
    pub summary: bool,
    /// The text of a comment that marks the break, besides `more` and `truncate`.
    pub own_break: Option<&'a str>,
}

#[derive(Debug, Default)]
pub(crate) struct Cleaned {
    pub markup: String,
    /// It holds SVG or MathML, which the RFC 4287 schema rejects inside XHTML.
    pub is_foreign: bool,
    pub has_break: bool,
    /// It has links or controls whose targets may be anywhere in the post.
    pub(super) has_anchors: bool,
    pub(super) damage: Damage,
    /// Each kind of loss, with a piece of text by which to find the first one in the source.
    losses: BTreeMap<Loss, String>,
}

/// Something in the markup that the result lacks.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Loss {
    /// What it was, such as "a script".
    Active(&'static str),
    /// What hides it, such as "`display: none`".
    Hidden(&'static str),
    /// The name of a custom element that held nothing.
    Custom(String),
    /// The effect of style sheets past the limit.
    Styles,
}

impl Loss {
    fn diagnostic(&self) -> Diagnostic {
        match self {
            Self::Active(what) => {
                Diagnostic::note("active-content", format!("{what} was left out of the feed"))
            }
            // It has no help, with which a note would be printed with its hidden source line.
            Self::Hidden(cause) => {
                let message = format!("a part that is hidden by {cause} was left out of the feed");
                Diagnostic::note("hidden-part", message)
            }
            Self::Custom(name) => {
                let tag = quoted(&format!("<{name}>"));
                let message = format!("{tag} needs the site's scripts, so the feed lacks it");
                let help = "put a link or some words between its tags, to be shown in its place";
                Diagnostic::warning("custom-element", message).with_help(help)
            }
            Self::Styles => {
                let message = "this post's style sheets are too large to follow, \
                               so what they hide may be in the feed";
                Diagnostic::warning("limit", message).with_help("hide it with `hidden` instead")
            }
        }
    }
}

impl Cleaned {
    /// For markup that is known to need no cleaning.
    pub(crate) fn of_sound(markup: String) -> Self {
        Self {
            markup,
            ..Self::default()
        }
    }

    pub(super) fn record(&mut self, loss: Loss, clue: &str) {
        self.losses.entry(loss).or_insert_with(|| clue.to_owned());
    }

    /// Whether it came through whole, and would mean the same with any markup around it.
    pub(crate) fn stands_alone(&self) -> bool {
        let damage = self.damage;
        let is_damaged = damage.overflow.is_some() || damage.is_unfinished || damage.is_unbalanced;
        let concerns_the_post = self.is_foreign || self.has_break || self.has_anchors;
        !is_damaged && !concerns_the_post && self.losses.is_empty()
    }

    /// Names all that was dropped, each with a piece of text by which to find it in the source.
    pub(crate) fn losses(&self) -> impl Iterator<Item = (Diagnostic, &str)> {
        let losses = self.losses.iter();
        let mut all: Vec<_> = losses
            .map(|(loss, clue)| (loss.diagnostic(), clue.as_str()))
            .collect();
        if let Some(overflow) = self.damage.overflow {
            let message = format!("this post {overflow}; the text is kept without its tags");
            let help = "close the tags that are left open, or split the post";
            all.push((Diagnostic::warning("limit", message).with_help(help), "<"));
        }
        if self.damage.is_unfinished {
            let message = "an HTML tag or comment is never ended, which hides the text after it";
            let help = "end it with > or -->, or write &lt; for a plain <";
            let warning = Diagnostic::warning("unclosed-html", message).with_help(help);
            all.push((warning, "<!--"));
        }
        all.into_iter()
    }
}
