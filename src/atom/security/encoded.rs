//! Bytes in XML.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::syntax::xml;

pub(super) fn base64_in(node: roxmltree::Node<'_, '_>) -> Option<Vec<u8>> {
    let mut text = xml::text_of(node);
    text.retain(|character| !character.is_ascii_whitespace());
    BASE64_STANDARD.decode(text).ok()
}
