//! The syntax of Atom's small values. The validator and `build` both check through these types.

use crate::syntax::checked::{InvalidValue, Rule, checked_string};
use crate::syntax::iri::{Iri, IriRef};
use crate::syntax::paths;

static LANGUAGE: Rule = Rule {
    code: "bad-language",
    expected: "a language tag",
    help: "write it as en or pt-BR",
    section: "RFC 3066 section 2.1",
};
static EMAIL: Rule = Rule {
    code: "bad-email",
    expected: "an email address",
    help: "write only the address, in ASCII, as in me@example.org",
    section: "RFC 4287 section 3.2.3",
};
static MEDIA_TYPE: Rule = Rule {
    code: "bad-media-type",
    expected: "a media type",
    help: "write it as type/subtype, as in audio/mpeg",
    section: "RFC 4287 section 4.2.7.3",
};
static DISCRETE_TYPE: Rule = Rule {
    code: "composite-type",
    expected: "allowed for content, being a composite type",
    help: "link to it as an enclosure instead",
    section: "RFC 4287 section 4.1.3.1",
};
static RELATION: Rule = Rule {
    code: "bad-relation",
    expected: "a link relation",
    help: "write one name, such as related, or an absolute IRI",
    section: "RFC 4287 section 4.2.7.2",
};
static ENTITY_TAG: Rule = Rule {
    code: "bad-etag",
    expected: "an entity tag",
    help: "the double quotes are part of the value: write '\"abc\"' or 'W/\"abc\"'",
    section: "Atom Link Extensions section 4",
};
static DIGEST: Rule = Rule {
    code: "bad-digest",
    expected: "a digest of this kind",
    help: "write 32 hexadecimal digits for md5, 40 for sha1, 56 for sha224, 64 for sha256, 96 for sha384 and 128 for sha512",
    section: "Atom Link Extensions section 3",
};

checked_string! {
    /// A language tag, such as `en` or `pt-BR`.
    LanguageTag, |text: &str| LANGUAGE.demand(is_language_tag(text), text)
}

checked_string! {
    /// An `addr-spec` of RFC 2822.
    Email, |text: &str| EMAIL.demand(is_email(text), text)
}

checked_string! {
    /// A MIME media type, with any parameters.
    MediaType, |text: &str| MEDIA_TYPE.demand(is_media_type(text), text)
}

checked_string! {
    /// A link's relation: a registered name, or an IRI.
    Relation, |text: &str| RELATION.demand(is_relation(text), text)
}

checked_string! {
    /// An HTTP entity tag, with its quotes.
    EntityTag, |text: &str| ENTITY_TAG.demand(after_quoted(text.strip_prefix("W/").unwrap_or(text)) == Some(""), text)
}

fn is_language_tag(text: &str) -> bool {
    let fits = |(index, part): (usize, &str)| {
        (1..=8).contains(&part.len())
            && part
                .bytes()
                .all(|byte| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit()))
    };
    text.split('-').enumerate().all(fits)
}

/// What follows the quoted string that `text` starts with.
fn after_quoted(text: &str) -> Option<&str> {
    let mut characters = text.strip_prefix('"')?.chars();
    loop {
        match characters
            .next()
            .filter(|character| !character.is_control())?
        {
            '"' => return Some(characters.as_str()),
            '\\' => drop(characters.next()),
            _ => {}
        }
    }
}

fn is_email(text: &str) -> bool {
    let is_atom = |atom: &str| {
        !atom.is_empty()
            && atom
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"!#$%&'*+-/=?^_`{|}~".contains(&byte))
    };
    if !text.is_ascii() {
        return false;
    }
    let Some((local, domain)) = text.rsplit_once('@') else {
        return false;
    };
    let literal = domain
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'));
    (local.split('.').all(is_atom) || after_quoted(local) == Some(""))
        && (domain.split('.').all(is_atom)
            || literal.is_some_and(|inner| {
                inner
                    .bytes()
                    .all(|byte| byte.is_ascii_graphic() && !b"[]\\".contains(&byte))
            }))
}

fn is_media_type(text: &str) -> bool {
    fn after_token(text: &str) -> Option<&str> {
        let rest = text
            .trim_start_matches(|c: char| c.is_ascii_graphic() && !"()<>@,;:\\\"/[]?=".contains(c));
        (rest.len() < text.len()).then_some(rest)
    }
    fn after_parameter(text: &str) -> Option<&str> {
        let name = text
            .trim_start_matches(' ')
            .strip_prefix(';')?
            .trim_start_matches(' ');
        let value = after_token(name)?.strip_prefix('=')?;
        after_token(value).or_else(|| after_quoted(value))
    }
    let parameters = after_token(text).and_then(|rest| after_token(rest.strip_prefix('/')?));
    std::iter::successors(parameters, |rest| after_parameter(rest)).any(str::is_empty)
}

fn is_relation(text: &str) -> bool {
    let is_name =
        !text.is_empty() && !text.contains([':', '/', '?', '#']) && text.parse::<IriRef>().is_ok();
    is_name || text.parse::<Iri>().is_ok()
}

impl LanguageTag {
    /// Reads a locale as generators spell it: `zh_cn` and `zh_CN.UTF-8` are `zh-CN`.
    pub(crate) fn from_locale(locale: &str) -> Result<Self, InvalidValue> {
        let mut private = false;
        let parts = locale
            .trim()
            .split(['.', '@'])
            .next()
            .unwrap_or("")
            .split(['-', '_'])
            .enumerate()
            .map(|(index, part)| {
                private |= part.len() == 1;
                match part.len() {
                    2 if index > 0 && !private => part.to_ascii_uppercase(),
                    4 if index > 0 && !private && part.is_ascii() => {
                        part[..1].to_ascii_uppercase() + &part[1..].to_ascii_lowercase()
                    }
                    _ => part.to_ascii_lowercase(),
                }
            });
        let parts: Vec<String> = parts.collect();
        // "English" has the form of a tag, but is none.
        LANGUAGE.demand(parts[0].len() <= 3, locale)?;
        parts
            .join("-")
            .parse()
            .map_err(|_| LANGUAGE.broken_by(locale))
    }
}

impl Relation {
    pub(crate) fn registered(name: &'static str) -> Self {
        Self(name.to_owned())
    }

    /// A registered name means the same with IANA's prefix (RFC 4287 section 4.2.7.2).
    pub(crate) fn short(relation: Option<&str>) -> &str {
        let relation = relation.unwrap_or("alternate");
        relation
            .strip_prefix("http://www.iana.org/assignments/relation/")
            .unwrap_or(relation)
    }
}

/// How inline content of a media type is carried (RFC 4287 section 4.1.3.3).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Carriage {
    Xml,
    Text,
    Base64,
}

impl MediaType {
    pub(crate) fn atom() -> Self {
        Self("application/atom+xml".to_owned())
    }

    pub(crate) fn html() -> Self {
        Self("text/html".to_owned())
    }

    pub(crate) fn bytes() -> Self {
        Self("application/octet-stream".to_owned())
    }

    /// XML that a reader shows as a page or a picture, and whose scripts it may run.
    pub(crate) fn is_shown_xml(&self) -> bool {
        ["image/svg+xml", "application/xhtml+xml"].contains(&self.essence().as_str())
    }

    pub(crate) fn of_file(path: &str) -> Option<Self> {
        let extension = paths::split_extension(path).1.to_ascii_lowercase();
        // mime_guess has no registered type for these.
        let known = match extension.as_str() {
            "m4a" | "m4b" => Some("audio/mp4"),
            "m4v" => Some("video/mp4"),
            _ => mime_guess::from_ext(&extension).first_raw(),
        };
        known?.parse().ok()
    }

    /// Type and subtype, in lower case.
    pub(crate) fn essence(&self) -> String {
        self.0
            .split(';')
            .next()
            .unwrap_or("")
            .trim()
            .to_ascii_lowercase()
    }

    pub(crate) fn carriage(&self) -> Carriage {
        match self.essence() {
            xml if xml.ends_with("+xml") || xml.ends_with("/xml") => Carriage::Xml,
            text if text.starts_with("text/") => Carriage::Text,
            _ => Carriage::Base64,
        }
    }

    pub(crate) fn check_for_content(&self) -> Result<(), InvalidValue> {
        let essence = self.essence();
        DISCRETE_TYPE.demand(
            !essence.starts_with("multipart/") && !essence.starts_with("message/"),
            &self.0,
        )
    }
}

/// A hash function of the Atom Link Extensions draft.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is named for its function")]
pub enum HashAlgorithm {
    Md5,
    Sha1,
    Sha224,
    Sha256,
    Sha384,
    Sha512,
}

impl HashAlgorithm {
    pub(crate) const ALL: [Self; 6] = [
        Self::Md5,
        Self::Sha1,
        Self::Sha224,
        Self::Sha256,
        Self::Sha384,
        Self::Sha512,
    ];

    /// The attribute that holds such a digest.
    pub fn name(self) -> &'static str {
        self.name_and_digits().0
    }

    fn name_and_digits(self) -> (&'static str, usize) {
        match self {
            Self::Md5 => ("md5", 32),
            Self::Sha1 => ("sha1", 40),
            Self::Sha224 => ("sha224", 56),
            Self::Sha256 => ("sha256", 64),
            Self::Sha384 => ("sha384", 96),
            Self::Sha512 => ("sha512", 128),
        }
    }
}

/// The digest of a linked resource.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Digest {
    algorithm: HashAlgorithm,
    hex: String,
}

impl Digest {
    /// Checks that `hex` has as many hexadecimal digits as `algorithm` gives.
    pub fn new(algorithm: HashAlgorithm, hex: &str) -> Result<Self, InvalidValue> {
        DIGEST.demand(
            hex.len() == algorithm.name_and_digits().1
                && hex.bytes().all(|byte| byte.is_ascii_hexdigit()),
            hex,
        )?;
        Ok(Self {
            algorithm,
            hex: hex.to_ascii_lowercase(),
        })
    }

    /// The function that made it.
    pub fn algorithm(&self) -> HashAlgorithm {
        self.algorithm
    }

    /// Its digits, in lower case.
    pub fn hex(&self) -> &str {
        &self.hex
    }
}
