//! A post's cover image.

use super::post_file::PostFile;
use crate::site::settings::Field;
use crate::syntax::data::Node;
use crate::syntax::iri::IriRef;

pub(super) enum Cover {
    None,
    At(IriRef),
    /// The post names one whose address only the built site knows.
    Lost,
}

pub(super) fn read(file: &PostFile<'_>, page: &IriRef) -> Cover {
    let Some((written, _)) = file.fields.all(Field::Image).find_map(named) else {
        return Cover::None;
    };
    let Some(reference) = file
        .reading
        .conventions
        .cover(written, &file.reading.site.url)
    else {
        return Cover::Lost;
    };
    match page.join(&reference) {
        Ok(address) if address.as_str().starts_with("http") => Cover::At(address),
        _ => Cover::None,
    }
}

/// The first picture that a key names, and where.
fn named(node: Node<'_>) -> Option<(&str, Node<'_>)> {
    let first = node
        .items()
        .into_iter()
        .next()
        .filter(|first| first.as_flag().is_none())?;
    let inner = || {
        ["path", "src", "url", "image"]
            .into_iter()
            .find_map(|key| first.text_at(key))
    };
    Some((first.as_text().or_else(inner)?, first))
}
