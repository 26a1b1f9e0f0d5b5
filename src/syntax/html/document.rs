//! A whole page as a tree. Entry point: [`parse_document`].

use html5ever::LocalName;
use html5ever::tokenizer::{Doctype, Tag, Token, TokenSink};
use html5ever::tree_builder::TreeBuilder;

use super::builder::{self, Builder, Overflow};
use super::sink::Sink;
use super::tokens::{self, Handler};
use super::tree::Tree;
use crate::diagnostic::limits;

/// Parses `page` as a browser without scripts does, in linear time.
pub(crate) fn parse_document(page: &str) -> Result<Tree, Overflow> {
    let inner = TreeBuilder::new(Sink::for_markup(page), builder::options());
    // Whatever the page declares, it is read without the quirks of old browsers.
    let doctype = Doctype {
        name: Some("html".into()),
        ..Doctype::default()
    };
    let _ = inner.process_token(Token::DoctypeToken(doctype), 1);
    let mut parser = PageParser {
        builder: Builder::new(inner, limits::PAGE_DEPTH),
        overflow: None,
        has_html: false,
        has_body: false,
    };
    tokens::tokenize(page.trim_start_matches('\u{feff}'), &mut parser);
    match parser.overflow {
        Some(overflow) => Err(overflow),
        None => Ok(parser.builder.finish().0),
    }
}

struct PageParser {
    builder: Builder,
    overflow: Option<Overflow>,
    has_html: bool,
    has_body: bool,
}

impl PageParser {
    fn is_within_limits(&mut self) -> bool {
        if self.overflow.is_none() {
            self.overflow = self.builder.overflow();
        }
        self.overflow.is_none()
    }
}

impl Handler for PageParser {
    fn start(&mut self, mut tag: Tag, is_raw: bool) -> bool {
        let is_repeated = match &*tag.name {
            "html" => std::mem::replace(&mut self.has_html, true),
            "body" => std::mem::replace(&mut self.has_body, true),
            _ => false,
        };
        if is_repeated {
            // They would all be added to one element, each to a longer list.
            tag.attrs.clear();
        }
        self.is_within_limits() && self.builder.start(tag, is_raw)
    }

    fn end(&mut self, name: LocalName) {
        if self.is_within_limits() {
            self.builder.end(name);
        }
    }

    fn text(&mut self, text: &str) {
        if self.is_within_limits() {
            self.builder.text(text);
        }
    }

    fn comment(&mut self, text: &str) {
        if self.is_within_limits() {
            self.builder.comment(text);
        }
    }

    fn is_in_foreign_content(&self) -> bool {
        self.builder.is_in_foreign_content()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::html::{Cleaning, tree, write};

    fn body(page: &str) -> String {
        let page = parse_document(page).unwrap();
        let body = tree::copy(tree::find(page.root(), "body").unwrap(), None, |_| true);
        let cleaning = Cleaning {
            resolve: &str::to_owned,
            sanitize: false,
            xhtml: false,
        };
        write(&body, cleaning).markup
    }

    #[test]
    fn end_tags_that_are_left_out_add_no_depth() {
        let page = "<p>a<ul><li>b<li>c</ul><table><tr><td>d<td>e</table>".repeat(1000);
        let each = "<p>a</p><ul><li>b</li><li>c</li></ul>\
                    <table><tbody><tr><td>d</td><td>e</td></tr></tbody></table>";
        assert_eq!(body(&page), format!("<body>{}</body>", each.repeat(1000)));
    }

    #[test]
    fn deep_nesting_is_refused_however_it_is_spelled() {
        assert!(parse_document(&"<div>".repeat(500)).is_ok());
        for piece in ["<div>", "<div/>", "<b>", "<div></span>", "<table><td>"] {
            let refusal = parse_document(&piece.repeat(600)).err();
            assert_eq!(refusal, Some(Overflow::Depth(512)), "{piece}");
        }
    }

    #[test]
    fn what_the_builder_copies_counts_towards_the_size() {
        let link = format!("<p><a href={}>", "x".repeat(1 << 20));
        let page = link + &"<p>a".repeat(200);
        assert_eq!(parse_document(&page).err(), Some(Overflow::Size));
    }

    #[test]
    fn attributes_past_the_limit_are_dropped() {
        let attributes: String = (0..1000).map(|number| format!(" a{number}")).collect();
        let page = format!("<body{attributes}><body b>");
        assert_eq!(body(&page).matches('=').count(), limits::ATTRIBUTES);
    }

    #[test]
    fn scripts_hold_text_and_noscript_holds_elements() {
        let page = "<body><script>a<b>c</script><noscript><img src=a></noscript>\
                    <svg><style><![CDATA[<]]></style></svg>";
        let expected = "<body><script>a<b>c</script><noscript><img src=\"a\"/></noscript>\
                        <svg><style>&lt;</style></svg></body>";
        assert_eq!(body(page), expected);
    }
}
