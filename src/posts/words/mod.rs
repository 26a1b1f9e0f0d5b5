//! The words that a post's page is expected to have, read from its Markdown. They are only
//! compared, and never published. Entry point: [`PostText::read`].

pub(crate) mod blanking;
pub(crate) mod outer_block;
mod reader;
mod text;

use super::load;
use super::post::Post;
use super::reading::Reading;
use crate::diagnostic::Diagnostic;
use reader::Depth;
pub(crate) use reader::is_break;
pub(crate) use text::{End, Mark, PostText, RunKind};

impl PostText {
    pub(crate) fn of(reading: &Reading<'_>, post: &Post) -> Result<Self, Diagnostic> {
        let document = reading.reopen(post, reading.reload(post)?)?;
        let open = blanking::without_protected_parts(document.body());
        Ok(Self::read(&open, None))
    }

    /// `own_break` is the text of a comment that ends the summary, besides the usual ones.
    pub(crate) fn read(markdown: &str, own_break: Option<&str>) -> Self {
        Self::read_to(markdown, own_break, Depth::Whole)
    }

    /// A sample of runs of words from the whole text. It is quicker than [`Self::read`].
    pub(crate) fn sample_of(markdown: &str, size: usize) -> Box<[u64]> {
        let open = blanking::without_protected_parts(markdown);
        Self::read_to(&open, None, Depth::Runs).sample(size)
    }

    fn read_to(markdown: &str, own_break: Option<&str>, depth: Depth) -> Self {
        if load::has_too_much_markup(markdown) {
            return Self::default();
        }
        let _guard = load::lock_if_large(markdown);
        reader::read(markdown, own_break, depth)
    }
}

#[cfg(test)]
mod tests {
    use super::End::{Markup, Text, Unknown};
    use super::*;

    fn read(markdown: &str) -> PostText {
        PostText::read(markdown, None)
    }

    #[test]
    fn only_words_that_the_page_will_show_are_expected() {
        let plain = PostText::sample_of("one two three\n\none two three", 8);
        assert_eq!(plain.len(), 1);
        for markdown in [
            "*one* [two](https://a.example/b/c/d) `three`",
            "import A from './a/b'\n\none two three",
            "{{< figure a b c >}} one two three {% a\n\nb c d %} ![e f g](h.png)",
            "<!-- a b c -->\n\n<p>one<br>two three</p>\n\n<style>a b c {}</style>",
            "one t<wbr>wo th&#114;ee",
            "one two three $a + b + c$\n\nshort one\n\nshort two",
        ] {
            assert_eq!(read(markdown).sample(8), plain, "{markdown}");
        }
    }

    #[test]
    fn the_ends_of_a_post_are_known_to_be_text_or_not() {
        for (markdown, ends) in [
            ("## Hi\n\n> Bye.\n\n<!-- to do -->", [Text, Text]),
            ("![a](b.png)\n\nBye.\n\n<hr>", [Markup, Markup]),
            ("Hi.\n\n{{< chart >}}\n\n![a](b.png)", [Text, Unknown]),
            ("::: note\nHi\n:::", [Unknown, Unknown]),
            (
                "> [!NOTE]\n> Hi\n\n```{r}\nplot(x)\n```",
                [Unknown, Unknown],
            ),
            ("{% never ended\n\n<Chart />", [Unknown, Unknown]),
            ("", [Unknown, Unknown]),
        ] {
            assert_eq!(read(markdown).ends, ends, "{markdown}");
        }
    }

    #[test]
    fn the_break_is_placed_among_the_runs() {
        for mark in ["<!--more-->", "<!-- truncate -->", "{/* truncate */}"] {
            let text = read(&format!("a b c d\n\n{mark}\n\ne f g"));
            assert_eq!((text.above_break, text.runs.len()), (Some(2), 3), "{mark}");
        }
    }
}
