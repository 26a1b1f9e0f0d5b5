//! HTML, parsed by html5ever within limits.
//!
//! [`clean`] makes a post's HTML fit for a feed. [`parse_document`] and [`Selector`] are for the
//! pages of a built site, and [`Hazards`] is for the validator.

mod adapt;
mod builder;
mod clean;
mod cleaning;
mod document;
mod fragment;
mod hazards;
mod select;
mod sink;
pub(crate) mod tokens;
mod tree;
mod vocabulary;
mod write;

pub(crate) use clean::{clean, displayed_text};
pub(crate) use cleaning::{Cleaned, Cleaning, FOOTNOTE_MARK_CLASS};
pub(crate) use document::parse_document;
pub(crate) use hazards::Hazards;
pub(crate) use select::Selector;
pub(crate) use vocabulary::{is_safe_address, is_script_address, is_void};

/// All the text in `markup`, which for clean markup is what a reader sees.
pub(crate) fn plain_text(markup: &str) -> String {
    struct Text(String);
    impl tokens::Handler for Text {
        fn text(&mut self, text: &str) {
            self.0.push_str(text);
        }
    }
    let mut text = Text(String::new());
    tokens::tokenize(markup, &mut text);
    text.0
}
