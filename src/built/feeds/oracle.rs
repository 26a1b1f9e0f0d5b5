//! What must hold for any input, for the fuzzer and the tests. roxmltree is the judge.

use super::file::FeedFile;
use super::finding::starts_like_feed;
use super::places::{Kind, Syntax};
use super::seen::Format;
use crate::syntax::xml::forgiving::Repair;
use crate::syntax::xml::text_of;

/// The mended text is well-formed, needs no more mending, and has each value where its place says.
pub(crate) fn check_reading(bytes: &[u8]) {
    starts_like_feed(bytes);
    let Ok(file) = FeedFile::parse("a", bytes.to_vec()) else {
        return;
    };
    let text = &file.text;
    let again = FeedFile::parse("a", text.clone().into_bytes()).expect(text);
    assert_eq!((&again.text, again.repair), (text, Repair::None));
    assert_eq!(format!("{:?}", again.places), format!("{:?}", file.places));
    assert_eq!(file.places.items.len(), file.feed.items.len());

    let document =
        (file.feed.format != Format::Json).then(|| roxmltree::Document::parse(text).expect(text));
    for item in &file.places.items {
        let fields = [&item.id, &item.link, &item.summary, &item.content];
        for field in fields.into_iter().flatten() {
            let value = field.value(text);
            if let Some(document) = &document
                && field.syntax == Syntax::Element
                && field.kind != Kind::Xhtml
                // roxmltree does not always turn a lone carriage return into a line feed.
                && !text.contains('\r')
                && !value.contains('\r')
            {
                let mut elements = document.descendants();
                let element =
                    elements.find(|node| node.is_element() && node.range() == field.outer);
                assert_eq!(element.map(text_of), Some(value), "{text}");
            }
        }
    }
}
