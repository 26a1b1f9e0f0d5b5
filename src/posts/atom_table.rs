//! A post's `atom` table, which sets what only Atom has. Unlike in the rest of the front matter,
//! every fault in it is an error.

use super::attachments::Attachments;
use super::candidate::Unsettled;
use super::post::Extras;
use crate::atom::{Category, ForeignAttribute, Link, MediaType, Relation};
use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::site::settings::constructs::Constructs;
use crate::syntax::data::{Layers, Node};
use crate::syntax::iri::Parts;

#[rustfmt::skip]
const KEYS: [&str; 21] = ["id", "skip", "title", "summary", "rights", "published", "updated", "author", "authors",
    "contributors", "categories", "links", "enclosures", "replies", "content", "source", "extensions", "namespaces",
    "attributes", "lang", "base"];

pub(super) fn find<'a>(front: &Layers<'a>) -> Option<Node<'a>> {
    ["atom", "extra.atom", "params.atom"]
        .into_iter()
        .find_map(|path| front.at(path))
}

/// Only TOML nests at a dot. Elsewhere `atom.id` would be a key of its own, and do nothing.
pub(super) fn refuse_dotted_keys(front: Node<'_>) -> Result<(), Diagnostic> {
    front
        .entries()
        .try_for_each(|entry| match entry.key().strip_prefix("atom.") {
            Some(key) => Err(entry.error(
                "unknown-key",
                format!(
                    "{} must be written as a key inside `atom`",
                    quoted(entry.key())
                ),
                format!("in YAML, write `atom: {{{key}: …}}`"),
            )),
            None => Ok(()),
        })
}

/// Applies `table`, whose values override those of the usual keys.
pub(super) fn apply(
    table: Node<'_>,
    post: &mut Unsettled,
    attachments: &Attachments<'_>,
    findings: &mut Findings,
) {
    let site = attachments.site;
    table.check_keys(&KEYS, findings);
    let own_namespaces = table
        .get("namespaces")
        .map(|own| site.namespaces.clone().with(own, findings));
    let mut reader = Constructs {
        namespaces: own_namespaces.as_ref().unwrap_or(&site.namespaces),
        ..site.constructs(attachments.page, findings)
    };

    post.given_id = reader
        .optional(table, "id", Node::parse)
        .or(post.given_id.take());
    post.updated = reader.time(table, "updated").or(post.updated);
    post.authors = Some(reader.authors(table))
        .filter(|authors| !authors.is_empty())
        .unwrap_or(std::mem::take(&mut post.authors));
    let mut categories: Vec<Category> = Vec::new();
    for category in reader.list(table, "categories", Constructs::category) {
        post.terms.retain(|term| *term != category.term);
        categories.retain(|plain| plain.term != category.term || plain.scheme.is_some());
        categories.push(category);
    }

    let mut links = reader.links(table, post.page_link().as_ref());
    for node in table.get("enclosures").map(Node::items).unwrap_or_default() {
        links.extend(reader.link(node, &[]).map(|link| {
            (
                Link {
                    rel: Some(Relation::registered("enclosure")),
                    ..link
                },
                node,
            )
        }));
    }
    for (link, node) in &mut links {
        let completed = attachments.complete(link, *node, reader.findings);
        reader.findings.keep(completed);
    }
    let mut extras = Extras {
        title: table.get("title").and_then(|node| reader.text(node)),
        summary: table.get("summary").and_then(|node| reader.text(node)),
        rights: table.get("rights").and_then(|node| reader.text(node)),
        contributors: reader.list(table, "contributors", Constructs::person),
        categories,
        links: links.into_iter().map(|(link, _)| link).collect(),
        source: table
            .get("source")
            .map(|node| Box::new(reader.source(node))),
        extensions: reader.extensions(table),
        common: reader.common(table),
        external_url: None,
        picture_prefix: None,
    };
    extras.links.extend(reader.list(table, "replies", replies));
    post.language = extras.common.lang.clone().or(post.language.take());
    post.extras = Some(Box::new(extras));
}

/// RFC 4685 section 4.
fn replies(reader: &mut Constructs<'_>, node: Node<'_>) -> Option<Link> {
    let mut link = as_replies(reader.link(node, &["count", "updated"])?);
    let count = reader
        .optional(node, "count", Node::number::<u64>)
        .map(|count| ("thr:count", count.to_string()));
    let updated = reader
        .time(node, "updated")
        .map(|time| ("thr:updated", time.to_string()));
    if (count.is_some() || updated.is_some())
        && link
            .common
            .attributes
            .iter()
            .any(|own| own.shares_prefix_with("thr:count"))
    {
        reader.findings.push(node.error(
            "bad-namespace",
            "the prefix `thr` is needed for `count` and `updated`",
            "give your attribute another prefix",
        ));
    }
    for (name, value) in count.into_iter().chain(updated) {
        link.common.attributes.push(
            ForeignAttribute::new(
                "http://purl.org/syndication/thread/1.0".parse().ok()?,
                name,
                value,
            )
            .ok()?,
        );
    }
    Some(link)
}

/// Without a type a reader would take the comments for an Atom feed.
pub(crate) fn as_replies(link: Link) -> Link {
    let is_feed = [".atom", ".xml"]
        .iter()
        .any(|ending| Parts::of(link.href.as_str()).path.ends_with(ending));
    let media_type = link.media_type.clone().unwrap_or_else(|| {
        if is_feed {
            MediaType::atom()
        } else {
            MediaType::html()
        }
    });
    Link {
        rel: Some(Relation::registered("replies")),
        media_type: Some(media_type),
        ..link
    }
}
