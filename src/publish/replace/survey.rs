//! The first reading of the generator's feeds: what each item is, and which id it gets.

use memchr::memmem;
use xxhash_rust::xxh3::xxh3_64;

use super::hidden::{Records, Unpublished};
use super::item_text::texts;
use super::items::{Finder, Found, Owner, PlannedItem, Role};
use crate::built::addresses::is_passing;
use crate::built::feeds::{FeedFile, Repair, SeenFeed};
use crate::diagnostic::{Code, Diagnostic, Findings, quoted};
use crate::identity::{FeedIds, ItemId, Keeper, KeptFeed, Subject};
use crate::posts::Exposure;
use crate::syntax::iri::Parts;

/// A message names at most this many items.
const MOST_TITLES: usize = 3;

/// A feed that is to be edited.
pub(super) struct PlannedFeed<'a> {
    /// Its path in the built folder.
    pub path: String,
    pub bytes: usize,
    /// The hash of its text, which must not have changed when it is read again.
    pub digest: u64,
    pub items: Vec<PlannedItem<'a>>,
    pub ids: KeptFeed,
}

#[derive(Clone)]
pub(super) struct OtherHost {
    name: String,
    /// Whether links to it lead nowhere, as when a starter's host was left in a template. If they
    /// work, this is a preview, or the site has moved and `url` has not been changed yet.
    is_wrong: bool,
}

pub(super) struct Survey<'s, 'k, 'a> {
    pub finder: &'s Finder<'a>,
    pub keeper: &'s mut Keeper<'k, 'a>,
    pub unpublished: Unpublished<'a>,
    pub records: Records,
    /// The feeds that the lock names.
    pub listed: Vec<String>,
    pub main: Option<String>,
    /// The host in the generator's own configuration, in lower case and without `www.`.
    pub configured_host: Option<String>,
    /// The host that the main feed was built for, if that is not the site's.
    pub other_host: Option<OtherHost>,
    /// False for a preview, whose ids nobody will have.
    pub is_published: bool,
}

impl<'a> Survey<'_, '_, 'a> {
    /// Returns `None` if the feed is to be left alone.
    pub(super) fn plan(
        &mut self,
        path: &str,
        file: &FeedFile,
        findings: &mut Findings,
    ) -> Option<PlannedFeed<'a>> {
        let feed = &file.feed;
        let mut say = |found: Diagnostic| findings.push(found.in_file(&feed.name));
        if let Some(reason) = obstacle(file) {
            let message = format!("this feed cannot be edited without loss, because {reason}");
            say(left_alone(Diagnostic::warning("not-editable", message)));
            return None;
        }
        if feed.items.is_empty() {
            return None;
        }
        let other_host = self.host_of(path, feed).map_err(&mut say).ok()?;
        let hosts = self.finder.hosts.iter().cloned();
        let hosts: Vec<String> = hosts
            .chain(other_host.clone().map(|host| host.name))
            .collect();
        let wrong_host = other_host.as_ref().filter(|host| host.is_wrong);
        let wrong_host = wrong_host.map(|host| host.name.as_str());
        let found = self.finder.find(feed, &hosts, wrong_host);

        let ids = feed.items.iter().filter_map(|item| item.own_id.as_deref());
        let local_ids = ids.filter(|id| is_passing(Parts::of(id).host())).count();
        let has_local_ids = local_ids * 2 > feed.items.len();
        let is_published = self.is_published && other_host.is_none() && !has_local_ids;
        let ids = self.keeper.keep(&FeedIds {
            path,
            id: feed.id.as_deref(),
            items: self.item_ids(feed, &found),
            hosts: &hosts,
            is_published,
        });
        if ids.is_none() && self.is_published {
            say(ids_not_kept(match wrong_host {
                Some(host) => NotKept::WrongHost(host),
                None if is_published => NotKept::TooManyStyles,
                None => NotKept::Preview,
            }));
        }
        let ids = ids.unwrap_or_default();
        without_ids(feed).into_iter().for_each(&mut say);
        ids.shared.iter().map(|id| shared_id(id)).for_each(&mut say);

        let items = found
            .into_iter()
            .enumerate()
            .map(|(index, found)| PlannedItem {
                role: self.role(file, index, &found, findings),
                link: found.link,
            });
        Some(PlannedFeed {
            path: path.to_owned(),
            bytes: file.text.len(),
            digest: xxh3_64(file.text.as_bytes()),
            items: items.collect(),
            ids,
        })
    }

    /// The host that the feed was built for, if that is not the site's, or why it is left alone.
    fn host_of(&mut self, path: &str, feed: &SeenFeed) -> Result<Option<OtherHost>, Diagnostic> {
        let owner = self.finder.owner(feed);
        if let Owner::Host(name) = &owner
            && self.main.as_deref() == Some(path)
        {
            let is_configured = self.configured_host.as_ref().is_none_or(|own| own == name);
            let is_wrong = match self.keeper.first_host() {
                Some(first) => Some(first == *name),
                // A build for another host than the configured one may be a preview of any name.
                None => (is_configured && !is_passing(name)).then_some(true),
            };
            self.other_host = is_wrong.map(|is_wrong| OtherHost {
                name: name.clone(),
                is_wrong,
            });
        }
        match owner {
            Owner::Site => Ok(None),
            Owner::Host(host) if self.other_host.as_ref().is_some_and(|own| own.name == host) => {
                Ok(self.other_host.clone())
            }
            Owner::Others if self.listed.iter().any(|listed| listed == path) => Ok(None),
            Owner::Host(host) => {
                let message = format!("this feed was built for {host}, so it is left alone");
                Err(Diagnostic::note("other-host", message).with_help(
                    "if an earlier build left it behind, delete it; if that is the site's host, \
                     correct `url`",
                ))
            }
            Owner::Others => {
                let message = "this feed has other people's posts, so it is left alone";
                Err(Diagnostic::note("others-posts", message))
            }
        }
    }

    fn item_ids<'f>(&self, feed: &'f SeenFeed, found: &[Found]) -> Vec<ItemId<'f>> {
        let records = &self.keeper.assignment.rest.records;
        let items = feed.items.iter().zip(found).map(|(item, found)| ItemId {
            id: item.own_id.as_deref(),
            subject: match found.post {
                Some(post) => Subject::Post(post),
                None => self
                    .records
                    .of(item, records)
                    .map_or(Subject::Other, Subject::Record),
            },
            link: item.link.as_deref().unwrap_or(""),
            title: &item.title,
        });
        items.collect()
    }

    fn role(
        &self,
        file: &FeedFile,
        index: usize,
        found: &Found,
        findings: &mut Findings,
    ) -> Role<'a> {
        if let Some(post) = found.post.map(|post| self.finder.posts[post]) {
            return match post.exposure {
                Exposure::Protected => Role::Protected(post),
                _ => Role::Post(post),
            };
        }
        let (item, places) = (&file.feed.items[index], &file.places.items[index]);
        let Some(hidden) = self
            .unpublished
            .hidden_file(item, || places.body(&file.text))
        else {
            return Role::Other;
        };
        let message = "the generator's feeds have this post, which is or may be hidden, so its \
                       text was taken out of them";
        findings.push(Diagnostic::note(Code::TextWithheld, message).in_file(hidden));
        Role::Hidden
    }
}

/// Why the feed cannot be edited without loss, in words that can follow "because".
fn obstacle(file: &FeedFile) -> Option<&'static str> {
    if let Repair::Lossy(reason) = file.repair {
        return Some(reason);
    }
    // A post may be about signatures, so one within an item's text does not count.
    let is_in_text = |at: usize| {
        let mut fields = file.places.items.iter().flat_map(texts);
        fields.any(|field| field.outer.contains(&at))
    };
    let signature = memmem::find(file.text.as_bytes(), b"SignatureValue>");
    signature
        .filter(|at| !is_in_text(*at))
        .map(|_| "it is signed")
}

pub(super) fn left_alone(cause: Diagnostic) -> Diagnostic {
    cause.with_help(
        "it is left as it is, and its ids are not kept; correct the generator's template for it, \
         or list the other feeds in `replace` under [built]",
    )
}

enum NotKept<'a> {
    WrongHost(&'a str),
    TooManyStyles,
    Preview,
}

fn ids_not_kept(reason: NotKept<'_>) -> Diagnostic {
    let (message, help) = match reason {
        NotKept::WrongHost(host) => (
            format!("this feed links to {host}, so its links are mended, but its ids are not kept"),
            "if subscribers have these ids, set `url` to that host, run `atomgen adopt --built DIR` \
             and set `url` back; then the generator's address can be corrected without repeats",
        ),
        NotKept::TooManyStyles => (
            "the site's feeds make their ids in too many ways, so this one's are not kept"
                .to_owned(),
            "have the generator make the ids of all its feeds in one way",
        ),
        NotKept::Preview => (
            "this feed's ids are those of a local build or a preview, so they are not kept".into(),
            "build the site as it is published",
        ),
    };
    Diagnostic::warning("ids-not-kept", message).with_help(help)
}

fn without_ids(feed: &SeenFeed) -> Option<Diagnostic> {
    let items = feed.items.iter().filter(|item| item.own_id.is_none());
    let mut titles: Vec<String> = items.map(|item| quoted(&item.title)).collect();
    let more = titles
        .len()
        .checked_sub(MOST_TITLES)
        .filter(|more| *more > 0);
    titles.truncate(MOST_TITLES);
    let titles = Some(titles.join(", ")).filter(|titles| !titles.is_empty())?;
    let more = more
        .map(|more| format!(" and {more} more"))
        .unwrap_or_default();
    let key = feed.format.id_key();
    let message = format!(
        "items without a `{key}` are left alone, since readers know them by their link, date or \
         text: {titles}{more}"
    );
    Some(Diagnostic::note("no-guid", message))
}

fn shared_id(id: &str) -> Diagnostic {
    let message = format!(
        "several items have the id {}, so it is not recorded",
        quoted(id)
    );
    Diagnostic::note("shared-id", message)
        .with_help("readers show only one of them; have the generator give each an id of its own")
}
