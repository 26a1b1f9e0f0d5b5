//! What HTML loses on its way into a feed, and how the writer is told.

use std::collections::BTreeMap;

use super::builder::Overflow;
use crate::diagnostic::{Code, Diagnostic, quoted};

#[derive(Debug, Default)]
pub(crate) struct Losses {
    pub(super) damage: Damage,
    /// Each kind of loss, with a piece of text by which to find the first one in the source.
    kinds: BTreeMap<Loss, String>,
}

/// What could not be kept as it was written.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Damage {
    /// Elements past this limit lost their tags, though not their text.
    pub overflow: Option<Overflow>,
    /// A tag or a comment was never ended.
    pub is_unfinished: bool,
    /// An element was still open at the end, or a tag was misplaced.
    pub is_unbalanced: bool,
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
            Self::Active(what) => Diagnostic::note(
                Code::ActiveContent,
                format!("{what} was left out of the feed"),
            ),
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
                Diagnostic::warning(Code::Limit, message).with_help("hide it with `hidden` instead")
            }
        }
    }
}

impl Losses {
    pub(super) fn record(&mut self, loss: Loss, clue: &str) {
        self.kinds.entry(loss).or_insert_with(|| clue.to_owned());
    }

    /// Whether the markup came through whole, with every tag in its place.
    pub(crate) fn is_empty(&self) -> bool {
        let damage = self.damage;
        let is_damaged = damage.overflow.is_some() || damage.is_unfinished || damage.is_unbalanced;
        !is_damaged && self.kinds.is_empty()
    }

    /// Names all that was dropped, each with a piece of text by which to find it in the source.
    pub(crate) fn findings(&self) -> impl Iterator<Item = (Diagnostic, &str)> {
        let losses = self.kinds.iter();
        let mut all: Vec<_> = losses
            .map(|(loss, clue)| (loss.diagnostic(), clue.as_str()))
            .collect();
        if let Some(overflow) = self.damage.overflow {
            let message = format!("this post {overflow}; the text is kept without its tags");
            let help = "close the tags that are left open, or split the post";
            all.push((
                Diagnostic::warning(Code::Limit, message).with_help(help),
                "<",
            ));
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
