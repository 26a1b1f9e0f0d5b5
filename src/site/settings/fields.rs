//! The front matter keys that bloggers type for each thing, and the `[front_matter]` table that adds to them.

use crate::diagnostic::Findings;
use crate::syntax::data::{Layers, Node};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    Title,
    Date,
    Updated,
    Expires,
    Author,
    Tags,
    Categories,
    Summary,
    Slug,
    Language,
    TranslationKey,
    Draft,
    Image,
    Math,
    Id,
}

/// For each field, its name in `[front_matter]` and then its other spellings, strongest first.
/// Spellings are in lower case without `_` or `-`, since keys are compared that way.
#[rustfmt::skip]
const SPELLINGS: [(Field, &str, &[&str]); 15] = [
    (Field::Title, "title", &["title"]),
    (Field::Date, "date", &["publishdate", "date", "pubdate", "pubdatetime", "publisheddate", "publishedat",
        "datepublished", "published", "created", "createdat"]),
    (Field::Updated, "updated", &["updated", "lastmod", "lastmodifiedat", "lastmodified", "modified", "updateddate",
        "updatedat", "moddatetime", "datemodified", "modifieddate", "lastupdated", "lastupdate"]),
    (Field::Expires, "expires", &["expirydate", "unpublishdate"]),
    (Field::Author, "author", &["authors", "author"]),
    (Field::Tags, "tags", &["tags", "tag"]),
    (Field::Categories, "categories", &["categories", "category"]),
    (Field::Summary, "summary", &["summary", "description", "excerpt", "abstract"]),
    (Field::Slug, "slug", &["slug"]),
    (Field::Language, "language", &["lang", "language", "locale"]),
    (Field::TranslationKey, "translation_key", &["translationkey", "translationid", "langref"]),
    (Field::Draft, "draft", &["draft"]),
    (Field::Image, "image", &["image", "images", "cover", "coverimage", "featuredimage", "featureimage", "heroimage",
        "thumbnail", "ogimage"]),
    (Field::Math, "math", &["math", "mathjax", "katex", "usemath"]),
    (Field::Id, "id", &["id", "guid"]),
];

/// The site's own keys, as dotted paths.
#[derive(Debug, Default)]
pub(crate) struct FieldKeys(Vec<(Field, String)>);

/// The values of one post, sorted into fields.
pub(crate) struct Fields<'a>(Vec<(Field, Node<'a>)>);

impl FieldKeys {
    pub(super) fn read(table: Node<'_>, findings: &mut Findings) -> Self {
        table.check_keys(&SPELLINGS.map(|(_, name, _)| name), findings);
        let mut keys = Vec::new();
        for (field, name, _) in SPELLINGS {
            for path in table.get(name).map(Node::items).unwrap_or_default() {
                keys.extend(
                    findings
                        .keep(path.text())
                        .map(|path| (field, path.to_owned())),
                );
            }
        }
        Self(keys)
    }

    pub(crate) fn sort<'a>(&self, front: &Layers<'a>) -> Fields<'a> {
        let mut found: Vec<_> = self
            .0
            .iter()
            .filter_map(|(field, path)| Some((*field, front.at(path)?)))
            .collect();
        let mut key = String::new();
        for layer in &front.0 {
            // Zola and Hugo keep the keys that they do not know one level down.
            for (level, table) in [Some(*layer), layer.get("extra"), layer.get("params")]
                .into_iter()
                .flatten()
                .enumerate()
            {
                let mut ranked = Vec::new();
                for entry in table.entries() {
                    key.clear();
                    key.extend(
                        entry
                            .key()
                            .chars()
                            .filter(|c| !matches!(c, '_' | '-'))
                            .map(|c| c.to_ascii_lowercase()),
                    );
                    let rank = |(field, _, spellings): &(Field, &str, &[&str])| {
                        Some((
                            spellings.iter().position(|known| *known == key)?,
                            *field,
                            entry,
                        ))
                    };
                    // `published: false` says whether, and not when.
                    ranked.extend(
                        SPELLINGS
                            .iter()
                            .find_map(rank)
                            .filter(|_| key != "published" || entry.as_flag().is_none()),
                    );
                }
                // The generator makes the address, and does not look there.
                ranked.retain(|(_, field, _)| level == 0 || *field != Field::Slug);
                ranked.sort_by_key(|(rank, ..)| *rank);
                found.extend(ranked.into_iter().map(|(_, field, entry)| (field, entry)));
            }
        }
        found.retain(|(_, node)| node.as_text().is_none_or(|text| !text.trim().is_empty()));
        Fields(found)
    }
}

impl<'a> Fields<'a> {
    /// Every value for `field`, strongest first.
    pub(crate) fn all(&self, field: Field) -> impl Iterator<Item = Node<'a>> {
        self.0
            .iter()
            .filter(move |(found, _)| *found == field)
            .map(|(_, node)| *node)
    }

    pub(crate) fn get(&self, field: Field) -> Option<Node<'a>> {
        self.all(field).next()
    }
}
