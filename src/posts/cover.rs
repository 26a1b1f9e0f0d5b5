//! A post's cover image.

use std::collections::HashMap;

use super::candidate::{Candidate, Unsettled};
use super::pictures::{Pictures, Whereabouts, missing_picture};
use super::post_file::PostFile;
use crate::diagnostic::{Diagnostic, Findings, USE_BUILT_SITE};
use crate::site::settings::{Field, SiteInfo};
use crate::syntax::data::Node;
use crate::syntax::iri::{self, IriRef, Parts};
use crate::syntax::paths;

pub(super) enum Cover {
    None,
    At(IriRef),
    /// The post names a cover whose address only the built site knows.
    Lost,
}

pub(super) fn read(file: &PostFile<'_>, post: &Unsettled, findings: &mut Findings) -> Cover {
    let Some((written, node)) = file.fields.all(Field::Image).find_map(named) else {
        return Cover::None;
    };
    let reading = file.reading;
    let page = post.base(reading.site);
    if let Some(address) = reading
        .attachments(&post.file, page)
        .placed(node, written, findings)
    {
        return Cover::At(address);
    }
    let pictures = Pictures {
        files: reading.files,
        site: reading.site,
        folders: reading.folders,
        conventions: reading.conventions,
        post,
    };
    let reference = reading.conventions.cover(written, &reading.site.url);
    let mut address = iri::resolve(page.as_str(), &reference);
    let whereabouts = if paths::is_picture(Parts::of(written).path) {
        pictures.find(written, &address)
    } else {
        Whereabouts::AsWritten
    };
    match whereabouts {
        Whereabouts::AsWritten => {}
        Whereabouts::Unsure => match pictures.by_end_of_path(written) {
            Some(found) => address = found,
            None if reading.finds_pages() || pictures.is_mirrored_at(&address) => {}
            None => findings.push(node.place(missing_picture("cover", &address))),
        },
        Whereabouts::At(found) => address = found,
        Whereabouts::Renamed => {
            if !reading.finds_pages() {
                findings.push(node.place(left_out()));
            }
            return Cover::Lost;
        }
        Whereabouts::Nowhere => match pictures.by_end_of_path(written) {
            Some(found) => address = found,
            None if reading.finds_pages() => return Cover::Lost,
            None => findings.push(node.place(missing_picture("cover", &address))),
        },
    }
    match page.join(&address) {
        Ok(address) if address.as_str().starts_with("http") => Cover::At(address),
        _ => Cover::None,
    }
}

/// Where the files of a bundle are published only once, moves the covers of its translations there.
pub(super) fn share_among_translations(all: &mut [Candidate], site: &SiteInfo) {
    let has_bundled_cover =
        |post: &Unsettled| post.image.is_some() && post.is_translated_bundle(site);
    if !all.iter().any(|one| has_bundled_cover(&one.post)) {
        return;
    }
    let mut originals = HashMap::new();
    let posts = all.iter().map(|one| &one.post);
    for post in posts.filter(|post| post.is_original_bundle(site)) {
        originals.insert(
            paths::folder_of(&post.file).to_owned(),
            post.base(site).clone(),
        );
    }
    let posts = all.iter_mut().map(|one| &mut one.post);
    for post in posts.filter(|post| has_bundled_cover(post)) {
        if let Some(original) = originals.get(paths::folder_of(&post.file))
            && let Some(cover) = &post.image
            && let Some(name) = cover.as_str().strip_prefix(post.base(site).as_str())
        {
            post.image = original.join(&format!("./{name}")).ok();
        }
    }
}

/// This is a note and not a warning, since nothing in the entry is wrong.
fn left_out() -> Diagnostic {
    let message = "the cover was left out, because the site's build renames its file";
    let help = format!("move it among the site's static files, or {USE_BUILT_SITE}");
    Diagnostic::note("renamed-cover", message).with_help(help)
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
