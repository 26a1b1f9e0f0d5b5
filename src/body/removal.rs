//! What was taken out of a body, and why.

use crate::syntax::html::tree::{self, Ref};

/// Enough of a part's text to find it on the page.
const EXCERPT_CHARACTERS: usize = 120;
/// The selector for an element without a class names at most this many of its ancestors.
const SELECTOR_STEPS: usize = 3;

/// Why a part of a post's page is not in its entry.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The page does not display it.
    Hidden,
    /// It is only for screen readers.
    ScreenReader,
    /// It is password-protected or reserved for members, or could be.
    Protected,
    /// `drop` under `[built]` names it.
    Drop,
    /// It is a script or a style sheet.
    Active,
    /// A script draws it, so the entry has a link to the page.
    Scripted,
    /// The entry has it in another form, as with the placeholder of a picture.
    Double,
    /// It works only in a browser, as a button or a table of contents does.
    Control,
    /// It is the post's title, or stands above that.
    Title,
    /// Most of the site's pages have the same.
    Repeated,
    /// It stands outside the post's own text, where the theme puts its lines.
    Theme,
}

impl Reason {
    /// A name that stays the same, such as `screen-reader`.
    pub fn key(self) -> &'static str {
        self.words().0
    }

    /// The reason in words, such as "the page does not display it".
    pub fn explanation(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Hidden => ("hidden", "the page does not display it"),
            Self::ScreenReader => ("screen-reader", "it is only for screen readers"),
            Self::Protected => (
                "protected",
                "it is password-protected or for members, or could be",
            ),
            Self::Drop => ("drop", "`drop` names it"),
            Self::Active => ("active", "it is a script or a style sheet"),
            Self::Scripted => ("scripted", "a script draws it"),
            Self::Double => ("double", "the entry has it in another form"),
            Self::Control => ("control", "it works only in a browser"),
            Self::Title => ("title", "it is the title, or stands above that"),
            Self::Repeated => ("repeated", "most of the site's pages have the same"),
            Self::Theme => ("theme", "it stands outside the post's own text"),
        }
    }

    /// Whether `keep` overrules it.
    pub(super) fn is_a_guess(self) -> bool {
        matches!(
            self,
            Self::Control | Self::Title | Self::Repeated | Self::Theme
        )
    }
}

/// A part that was taken out of a post's body.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Removal {
    /// Why it was removed.
    pub reason: Reason,
    /// A CSS selector that matches it, and perhaps similar elements too.
    pub selector: String,
    /// The start of its text. It is empty for a hidden or protected part, since logs are often
    /// public.
    pub text: String,
}

impl Removal {
    /// `parent` is where the node stood.
    pub(crate) fn new(node: Ref<'_>, parent: Ref<'_>, reason: Reason) -> Self {
        let mut text = String::new();
        let is_secret = matches!(reason, Reason::Hidden | Reason::Protected);
        if !is_secret {
            let words = tree::texts(node).flat_map(str::split_whitespace);
            let spaced = words.flat_map(|word| word.chars().chain([' ']));
            text.extend(spaced.take(EXCERPT_CHARACTERS));
            text.truncate(text.trim_end().len());
        }
        let outwards = [node, parent].into_iter().chain(parent.ancestors());
        Self {
            reason,
            selector: selector(outwards, !is_secret),
            text,
        }
    }

    /// The line under `[built]` that would bring it back, if one would.
    pub fn setting(&self) -> Option<String> {
        let selector = serde_json::Value::from(self.selector.as_str());
        (self.reason.is_a_guess()).then(|| format!("keep = {selector}"))
    }
}

/// A CSS selector for an element that is still in its place.
pub(super) fn selector_of(node: Ref<'_>) -> String {
    selector([node].into_iter().chain(node.ancestors()), true)
}

/// A selector for the first of `outwards`, by its classes or its id, or else by the ancestors that
/// follow it. A secret part must not use its id, since a heading's id is made of its words.
fn selector<'a>(outwards: impl Iterator<Item = Ref<'a>>, may_use_id: bool) -> String {
    let mut steps = Vec::new();
    for element in outwards.filter_map(tree::element).take(1 + SELECTOR_STEPS) {
        let mut step = String::new();
        let _ = cssparser::serialize_identifier(element.name(), &mut step);
        let bare = step.len();
        let classes = element.classes().map(|class| ('.', class));
        let id = element.filled("id").filter(|_| may_use_id);
        let id = id.filter(|_| element.filled("class").is_none());
        for (prefix, name) in classes.chain(id.map(|id| ('#', id))) {
            step.push(prefix);
            let _ = cssparser::serialize_identifier(name, &mut step);
        }
        let is_named = step.len() > bare;
        steps.insert(0, step);
        if is_named {
            break;
        }
    }
    steps.join(" > ")
}
