//! A value in a [`Document`](super::Document), and its conversions. Each error points at its line.

use std::str::FromStr;

use gray_matter::Pod;

use super::tree::Place;
use crate::diagnostic::{Code, CodeName, Diagnostic, Findings, quoted, suggestion};
use crate::syntax::checked::InvalidValue;
use crate::syntax::source::Source;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(super) value: &'a Pod,
    pub(super) place: &'a Place,
    pub(super) source: &'a Source,
}

impl<'a> Node<'a> {
    /// The key that this value stands under.
    pub(crate) fn key(self) -> &'a str {
        &self.place.key
    }

    /// The file that this value stands in.
    pub(crate) fn file(self) -> &'a str {
        &self.source.name
    }

    /// The values of a table in the file's order, without those left empty.
    pub(crate) fn entries(self) -> impl Iterator<Item = Self> {
        self.all_entries()
            .filter(|entry| !matches!(entry.value, Pod::Null))
    }

    fn all_entries(self) -> impl Iterator<Item = Self> {
        self.place
            .children
            .iter()
            .filter_map(move |place| self.entry_at(place))
    }

    fn entry_at(self, place: &'a Place) -> Option<Self> {
        let Pod::Hash(values) = self.value else {
            return None;
        };
        Some(Self {
            value: values.get(&place.key)?,
            place,
            ..self
        })
    }

    /// The value under `key`, in any letter case.
    pub(crate) fn get(self, key: &str) -> Option<Self> {
        self.written(key)
            .filter(|entry| !matches!(entry.value, Pod::Null))
    }

    /// Like [`Self::get`], even if the value is left empty or computed.
    pub(crate) fn written(self, key: &str) -> Option<Self> {
        let alike = self
            .place
            .children
            .iter()
            .filter(|place| place.key.eq_ignore_ascii_case(key));
        let place = alike.min_by_key(|place| place.key != key)?;
        self.entry_at(place)
    }

    /// The value under a dotted path of keys.
    pub(crate) fn at(self, path: &str) -> Option<Self> {
        let mut node = self;
        let mut rest = path;
        while let Some(dot) = rest.bytes().position(|byte| byte == b'.') {
            (node, rest) = (node.get(&rest[..dot])?, &rest[dot + 1..]);
        }
        node.get(rest)
    }

    /// Whether only running a script would tell the value under a dotted path of keys.
    pub(crate) fn is_computed_at(self, path: &str) -> bool {
        let mut node = self;
        for key in path.split('.') {
            match node.written(key) {
                Some(entry) => node = entry,
                None => return node.place.is_computed,
            }
        }
        node.place.is_computed
    }

    /// The text under a dotted path of keys, unless it is blank.
    pub(crate) fn text_at(self, path: &str) -> Option<&'a str> {
        self.at(path)?
            .as_text()
            .map(str::trim)
            .filter(|text| !text.is_empty())
    }

    pub(crate) fn flag_at(self, path: &str) -> Option<bool> {
        self.at(path)?.as_flag()
    }

    /// The items of a list. Anything else counts as a list of itself.
    pub(crate) fn items(self) -> Vec<Self> {
        let Pod::Array(values) = self.value else {
            return vec![self];
        };
        let items = values
            .iter()
            .zip(&self.place.children)
            .filter(|(value, _)| !matches!(value, Pod::Null));
        items
            .map(|(value, place)| Self {
                value,
                place,
                ..self
            })
            .collect()
    }

    /// The texts among [`Self::items`].
    pub(crate) fn texts(self) -> Vec<&'a str> {
        self.items().into_iter().filter_map(Self::as_text).collect()
    }

    pub(crate) fn is_list(self) -> bool {
        matches!(self.value, Pod::Array(_))
    }

    pub(crate) fn is_table(self) -> bool {
        matches!(self.value, Pod::Hash(_))
    }

    pub(crate) fn is_quoted(self) -> bool {
        self.source
            .text
            .get(self.place.offset..)
            .is_some_and(|rest| rest.starts_with(['"', '\'']))
    }

    pub(crate) fn as_text(self) -> Option<&'a str> {
        match self.value {
            Pod::String(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn as_flag(self) -> Option<bool> {
        let text = self.as_text()?.trim();
        let among = |words: [&str; 4]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
        among(["true", "yes", "on", "1"])
            .then_some(true)
            .or(among(["false", "no", "off", "0"]).then_some(false))
    }

    pub(crate) fn text(self) -> Result<&'a str, Diagnostic> {
        self.as_text()
            .ok_or_else(|| self.expected("text", "put the value in quotes"))
    }

    pub(crate) fn flag(self) -> Result<bool, Diagnostic> {
        self.as_flag()
            .ok_or_else(|| self.expected("true or false", "write true or false"))
    }

    pub(crate) fn number<T: FromStr>(self) -> Result<T, Diagnostic> {
        let number = self
            .as_text()
            .and_then(|text| text.trim().replace('_', "").parse().ok());
        number.ok_or_else(|| self.expected("a whole number, 0 or more", "write digits only"))
    }

    pub(crate) fn table(self) -> Result<Self, Diagnostic> {
        if self.is_table() {
            Ok(self)
        } else {
            Err(self.expected(
                "a table of keys and values",
                "docs/configuration.md shows its keys",
            ))
        }
    }

    /// One of the checked string types.
    pub(crate) fn parse<T: FromStr<Err = InvalidValue>>(self) -> Result<T, Diagnostic> {
        self.text()?
            .parse()
            .map_err(|invalid: InvalidValue| self.place(invalid.diagnostic()))
    }

    pub(crate) fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
        let text = self.text()?;
        choices
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text.trim()))
            .map(|&(_, value)| value)
            .ok_or_else(|| {
                let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
                self.error(
                    Code::BadValue,
                    format!("{} is not one of the choices here", quoted(text)),
                    suggestion(text, &names),
                )
            })
    }

    /// Reports a value that is no table, and each of its keys that is not among `known`.
    pub(crate) fn check_keys(self, known: &[&str], findings: &mut Findings) {
        self.check_keys_beside(known, &[], "", findings);
    }

    /// Like [`Self::check_keys`], but one of `others` is told to move to where they belong.
    pub(crate) fn check_keys_beside(
        self,
        known: &[&str],
        others: &[&str],
        belong: &str,
        findings: &mut Findings,
    ) {
        findings.keep(self.table());
        for entry in self.all_entries().filter(|entry| {
            !known
                .iter()
                .any(|key| key.eq_ignore_ascii_case(entry.key()))
        }) {
            findings.push(entry.error(
                "unknown-key",
                format!("the key {} is unknown", quoted(entry.key())),
                if others.contains(&entry.key()) {
                    format!("move it {belong}")
                } else {
                    suggestion(entry.key(), known)
                },
            ));
        }
    }

    /// The value under a key that this table cannot do without.
    pub(crate) fn required(self, key: &str) -> Result<Self, Diagnostic> {
        self.get(key).ok_or_else(|| {
            self.error(
                "missing-key",
                format!("`{key}` is missing here"),
                format!("add the key `{key}`"),
            )
        })
    }

    pub(crate) fn error(
        self,
        code: impl CodeName,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Diagnostic {
        self.place(Diagnostic::error(code, message).with_help(help))
    }

    pub(crate) fn place(self, diagnostic: Diagnostic) -> Diagnostic {
        self.source.place(diagnostic, self.place.offset)
    }

    fn expected(self, what: &str, help: &str) -> Diagnostic {
        let found = match self.value {
            Pod::String(text) => quoted(text),
            Pod::Array(_) => "a list".to_owned(),
            Pod::Hash(_) => "a table".to_owned(),
            _ => "nothing".to_owned(),
        };
        self.error(
            Code::BadValue,
            format!("expected {what}, found {found}"),
            help,
        )
    }
}

/// Tables that are read as one, the strongest first: front matter, then the defaults behind it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layers<'a>(pub Vec<Node<'a>>);

impl<'a> Layers<'a> {
    pub(crate) fn at(&self, path: &str) -> Option<Node<'a>> {
        self.0.iter().find_map(|layer| layer.at(path))
    }

    pub(crate) fn text_at(&self, path: &str) -> Option<&'a str> {
        self.0.iter().find_map(|layer| layer.text_at(path))
    }

    pub(crate) fn is_computed_at(&self, path: &str) -> bool {
        self.at(path).is_none() && self.0.iter().any(|layer| layer.is_computed_at(path))
    }

    pub(crate) fn flag_at(&self, path: &str) -> Option<bool> {
        self.0.iter().find_map(|layer| layer.flag_at(path))
    }
}
