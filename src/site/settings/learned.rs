//! The facts that no configuration gives, and that the built site does. Entry point: [`Lessons`].

use super::keys::FILE;
use crate::atom::LanguageTag;
use crate::built::{BuiltSite, Stated};
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::iri::SiteUrl;

/// What was taken from the built site, under the keys of `atomgen.toml`.
#[derive(Debug, Default, Clone)]
pub(crate) struct Learned {
    pub url: Option<String>,
    pub title: Option<String>,
    pub description: Option<String>,
    pub language: Option<String>,
    pub author: Option<String>,
}

/// Asks the built site for each fact that is missing, and keeps count of the answers.
pub(super) struct Lessons<'a> {
    pub built: Option<&'a BuiltSite>,
    learned: Learned,
    /// Each fact with its source, in words.
    told: Vec<String>,
}

impl<'a> Lessons<'a> {
    pub(super) fn new(built: Option<&'a BuiltSite>) -> Self {
        Self {
            built,
            learned: Learned::default(),
            told: Vec::new(),
        }
    }

    pub(super) fn take_address(&mut self, stated: Stated<SiteUrl>) -> SiteUrl {
        self.learned.url = self.tell("url", stated.value.as_str(), stated.source);
        stated.value
    }

    /// A site that has no name at all is known by its host.
    pub(super) fn title(&mut self, home: Option<&SiteUrl>) -> Option<String> {
        let stated = self.built?.title().or_else(|| {
            Some(Stated {
                value: home?.host().to_owned(),
                source: "the address, for want of a name",
            })
        })?;
        self.learned.title = self.tell("title", &stated.value, stated.source);
        Some(stated.value)
    }

    pub(super) fn description(&mut self) -> Option<String> {
        let stated = self.built?.description()?;
        self.learned.description = self.tell("subtitle", &stated.value, stated.source);
        Some(stated.value)
    }

    pub(super) fn language(&mut self) -> Option<LanguageTag> {
        let stated = self.built?.language()?;
        self.learned.language = self.tell("language", stated.value.as_str(), stated.source);
        Some(stated.value)
    }

    pub(super) fn author(&mut self) -> Option<String> {
        let stated = self.built?.author()?;
        self.learned.author = self.tell("author", &stated.value, stated.source);
        Some(stated.value)
    }

    fn tell(&mut self, key: &str, value: &str, source: &str) -> Option<String> {
        self.told
            .push(format!("{key} {} from {source}", quoted(value)));
        Some(value.to_owned())
    }

    /// What was learned, and the one note that says so.
    pub(super) fn finish(self) -> (Learned, Option<Diagnostic>) {
        if self.told.is_empty() {
            return (self.learned, None);
        }
        let message = format!("the built site gave: {}", self.told.join("; "));
        let help = match self.learned.url {
            Some(_) => format!(
                "check the address, whose host goes into the ids; a key in {FILE} overrides each"
            ),
            None => format!("a key in {FILE} overrides each"),
        };
        (
            self.learned,
            Some(Diagnostic::note("learned", message).with_help(help)),
        )
    }
}
