//! HTML, parsed by html5ever within limits.
//!
//! A page or a fragment becomes one kind of [`tree`], which a [`Selector`] can search. [`reveal`]
//! leaves in it what a visitor sees, and [`write`] gives it as markup that is fit for a feed.
//! [`clean`] does all of that to a string. [`Hazards`] is for the validator.

mod adapt;
mod builder;
mod clean;
mod document;
mod fragment;
mod hazards;
mod losses;
mod select;
mod sink;
pub(crate) mod tokens;
pub(crate) mod tree;
mod vocabulary;
mod write;

pub(crate) use adapt::{Cause, Unshown, replace_scripted, reveal};
pub(crate) use clean::{clean, displayed_text};
pub(crate) use document::parse_document;
pub(crate) use fragment::parse_fragment;
pub(crate) use hazards::Hazards;
pub(crate) use losses::Losses;
pub(crate) use select::Selector;
pub(crate) use vocabulary::{Space, Usage, is_block, is_safe_address, is_script_address, is_void};
pub(crate) use write::{Cleaned, Cleaning, write};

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
