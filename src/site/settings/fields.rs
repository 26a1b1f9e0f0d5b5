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
    /// True keeps a post out of feeds.
    Hidden,
    /// False keeps a post out of feeds.
    Listed,
    Password,
    Encrypted,
    ExternalUrl,
}

/// For each field, its name in `[front_matter]` and then its other spellings, strongest first.
/// Spellings are in lower case without `_` or `-`, since keys are compared that way.
#[rustfmt::skip]
const SPELLINGS: [(Field, &str, &[&str]); 20] = [
    (Field::Title, "title", &["title"]),
    (Field::Date, "date", &["publishdate", "date", "pubdate", "pubdatetime", "publisheddate",
        "publishedat", "datepublished", "published", "created", "createdat"]),
    (Field::Updated, "updated", &["updated", "lastmod", "lastmodifiedat", "lastmodified",
        "modified", "updateddate", "updatedat", "moddatetime", "datemodified", "modifieddate",
        "lastupdated", "lastupdate"]),
    (Field::Expires, "expires", &["expirydate", "unpublishdate"]),
    (Field::Author, "author", &["authors", "author"]),
    (Field::Tags, "tags", &["tags", "tag"]),
    (Field::Categories, "categories", &["categories", "category"]),
    (Field::Summary, "summary", &["summary", "description", "excerpt", "abstract"]),
    (Field::Slug, "slug", &["slug"]),
    (Field::Language, "language", &["lang", "language", "locale"]),
    (Field::TranslationKey, "translation_key", &["translationkey", "translationid", "langref"]),
    (Field::Draft, "draft", &["draft", "isdraft"]),
    (Field::Image, "image", &["image", "images", "cover", "coverimage", "featuredimage",
        "featureimage", "heroimage", "thumbnail", "ogimage"]),
    (Field::Math, "math", &["math", "mathjax", "katex", "usemath"]),
    (Field::Id, "id", &["id", "guid"]),
    (Field::Hidden, "hidden", &["hidden", "hide", "unlisted", "private", "hiddeninrss",
        "hiddenfromrss", "hiddenfromfeed", "hiddeninhomelist", "hiddenfromhomepage",
        "hidefromfeed", "hidefrommainfeed", "hidefromrss", "excludefromfeed", "excludefromrss",
        "rssignore", "rssexclude", "disablefeed", "nofeed", "norss",
        "eleventyexcludefromcollections"]),
    (Field::Listed, "listed", &["listed", "visible", "publish", "public", "includeinfeeds",
        "includeinfeed", "includeinrss", "feed", "rss"]),
    (Field::Password, "password", &["password", "passwords", "passwd", "passphrase",
        "pwd", "encpwd", "cryptokey", "encryptpassword", "encryptionpassword"]),
    (Field::Encrypted, "encrypted", &["encrypted", "encrypt", "isencrypted", "protected",
        "passwordprotected", "staticrypt", "usesecret", "membersonly", "subscribersonly",
        "memberonly", "paywall", "paywalled", "premium", "paid"]),
    (Field::ExternalUrl, "external_url", &["externalurl", "externallink"]),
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

    /// The field that a key stands for, in any table.
    pub(crate) fn field_of(&self, key: &str) -> Option<Field> {
        let is_own = |(_, path): &&(Field, String)| path.rsplit('.').next() == Some(key);
        let plain = key.replace(['_', '-'], "").to_ascii_lowercase();
        let usual = || {
            SPELLINGS
                .iter()
                .find(|(_, _, spellings)| spellings.contains(&&*plain))
        };
        let own = self.0.iter().find(is_own).map(|(field, _)| *field);
        own.or_else(|| usual().map(|(field, ..)| *field))
    }

    pub(crate) fn sort<'a>(&self, front: &Layers<'a>) -> Fields<'a> {
        let own = self
            .0
            .iter()
            .filter_map(|(field, path)| Some((*field, front.at(path)?)));
        let mut found: Vec<_> = own.collect();
        for layer in &front.0 {
            found.extend(fields_in(*layer));
            // Zola and Hugo keep the keys that they do not know one level down.
            for table in ["extra", "params"]
                .into_iter()
                .filter_map(|key| layer.get(key))
            {
                // The generator makes the address, and does not look there.
                found.extend(fields_in(table).filter(|(field, _)| *field != Field::Slug));
            }
        }
        found.retain(|(_, node)| node.as_text().is_none_or(|text| !text.trim().is_empty()));
        Fields(found)
    }
}

/// The entries of `table` that are fields, strongest spelling first.
fn fields_in(table: Node<'_>) -> impl Iterator<Item = (Field, Node<'_>)> {
    let (mut ranked, mut key) = (Vec::new(), String::new());
    for entry in table.entries() {
        key.clear();
        let letters = entry.key().chars().filter(|c| !matches!(c, '_' | '-'));
        key.extend(letters.map(|c| c.to_ascii_lowercase()));
        // `published: false` says whether, and not when.
        if key == "published" && entry.as_flag().is_some() {
            continue;
        }
        ranked.extend(SPELLINGS.iter().find_map(|(field, _, spellings)| {
            let rank = spellings.iter().position(|known| *known == key)?;
            Some((rank, *field, entry))
        }));
    }
    ranked.sort_by_key(|(rank, ..)| *rank);
    ranked.into_iter().map(|(_, field, entry)| (field, entry))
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
