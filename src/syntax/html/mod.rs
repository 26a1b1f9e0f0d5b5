//! Raw HTML, as a stream: tokens, then repair of the nesting, then cleaning. No tree is built.
//!
//! Entry points: [`clean`], [`Selector`] and [`Hazards`].

mod balance;
mod builder;
mod clean;
mod document;
mod hazards;
mod select;
pub(crate) mod tokens;
mod vocabulary;

pub(crate) use clean::{Cleaned, Cleaning, FOOTNOTE_MARK_CLASS, clean};
pub(crate) use document::parse_document;
pub(crate) use hazards::Hazards;
pub(crate) use select::Selector;
pub(crate) use vocabulary::{is_safe_address, is_script_address};

/// The text that a reader sees in `markup`.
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
