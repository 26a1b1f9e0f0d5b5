//! Which id each post has, now and for good. Entry point: [`assign`].

pub(crate) mod adopt;
mod assignment;
mod id_rules;
mod lock;
mod lock_text;
mod matching;
mod mint;
mod resemblance;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use crate::diagnostic::{Diagnostic, Findings, quoted};
use crate::posts::{Catalog, Post};
use crate::site::settings::IdSettings;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;
use crate::syntax::iri::SiteUrl;
use crate::syntax::slug;
pub(crate) use assignment::{Assignment, TrackedPost};
pub(crate) use lock::{FILE as LOCK_FILE, Lock, Record, Seal, State, StoredLock};
use matching::Verdict;

/// What a build needs to bring the lock up to date.
pub(crate) struct Assigning<'a> {
    pub settings: &'a IdSettings,
    /// The site's configured address.
    pub home: &'a SiteUrl,
    pub feed_path: &'a str,
    /// The id that the configuration gives the main feed.
    pub feed_id: Option<&'a Id>,
    pub now: Timestamp,
    /// Places a finding at a key of a post's front matter.
    pub place: &'a (dyn Fn(&Post, &[&str], Diagnostic) -> Diagnostic + Sync),
}

/// Gives each post of `catalog` its record: the one that `lock` has for it, or a new one.
pub(crate) fn assign<'a>(
    catalog: &'a Catalog,
    mut lock: Lock,
    assigning: &Assigning<'_>,
    findings: &mut Findings,
) -> Assignment<'a> {
    let Assigning {
        settings,
        home,
        feed_path,
        feed_id,
        now,
        ..
    } = *assigning;
    lock.settle_main_feed(feed_id, || mint::feed_id(home, feed_path), findings);
    let paths: Vec<Cow<'_, str>> = catalog
        .posts
        .iter()
        .map(|post| slug::nfc(&post.file))
        .collect();
    let old = std::mem::take(&mut lock.records);
    let verdicts = matching::pair(catalog, &paths, &old);
    assigning.check_given_ids(&catalog.posts, &paths, &old, &verdicts, findings);

    let given = catalog
        .posts
        .iter()
        .filter_map(|post| post.given_id.as_ref());
    let mut minter = mint::Minter::new(home, settings.scheme, &old, given);
    let earlier = |index: usize| verdicts[index].record.map(|index| &old[index]);
    let known_id = |index: usize| {
        catalog.posts[index]
            .given_id
            .as_ref()
            .or(earlier(index).map(|record| &record.id))
    };
    let record = |(index, post): (usize, &Post)| Record {
        file: paths[index].to_string(),
        id: known_id(index)
            .cloned()
            .unwrap_or_else(|| minter.first_choice(post, &paths[index])),
        document: earlier(index)
            .map(|record| record.document.clone())
            .unwrap_or_default(),
        published: post.published,
        fingerprint: post.fingerprint,
        archive: earlier(index).and_then(|record| record.archive),
        adopted: earlier(index).is_some_and(|record| record.adopted),
        state: State::Published,
    };
    let track = |(index, post)| TrackedPost {
        post,
        record: record((index, post)),
    };
    let mut posts: Vec<_> = catalog.posts.par_iter().enumerate().map(track).collect();
    for (index, TrackedPost { post, record }) in posts.iter_mut().enumerate() {
        let (path, doubt) = (&paths[index], verdicts[index].doubt);
        let mut id_if_new = None;
        if known_id(index).is_none() {
            minter.claim(&mut record.id, post, path);
        } else if doubt.is_some() {
            minter.claim(
                id_if_new.insert(minter.first_choice(post, path)),
                post,
                path,
            );
        }
        let doubt = doubt.map(|other| (&old[other], id_if_new.as_ref().unwrap_or(&record.id)));
        assigning.report(post, path, earlier(index), doubt, findings);
    }
    minter.name_documents(&mut posts);

    let mut is_used = vec![false; old.len()];
    verdicts
        .iter()
        .filter_map(|verdict| verdict.record)
        .for_each(|index| is_used[index] = true);
    let unused: Vec<Record> = old
        .iter()
        .zip(is_used)
        .filter(|(_, is_used)| !is_used)
        .map(|(record, _)| record.clone())
        .collect();
    let mut assignment = Assignment { posts, rest: lock };
    assignment.retire(unused, &catalog.left_out, now);
    assignment
}

impl Assigning<'_> {
    fn check_given_ids(
        &self,
        posts: &[Post],
        paths: &[Cow<'_, str>],
        old: &[Record],
        verdicts: &[Verdict],
        findings: &mut Findings,
    ) {
        const KEYS: [&str; 5] = ["atom.id", "extra.atom.id", "params.atom.id", "id", "guid"];
        let duplicate = |post: &Post, id: &Id, other: &str| {
            let message = format!(
                "this post and {other} have the same id, {}",
                quoted(id.as_str())
            );
            (self.place)(
                post,
                &KEYS,
                Diagnostic::error("duplicate-id", message)
                    .with_help("remove the id from the newer post, or give it another"),
            )
        };
        let mut givers: HashMap<&Id, &Post> = HashMap::new();
        for (post, id) in posts
            .iter()
            .rev()
            .filter_map(|post| Some((post, post.given_id.as_ref()?)))
        {
            if let Some(first) = givers.insert(id, post) {
                findings.push(duplicate(post, id, &first.file));
            }
        }
        if givers.is_empty() {
            return;
        }
        let claimed: HashSet<&Id> = verdicts
            .iter()
            .filter_map(|verdict| Some(&old[verdict.record?].id))
            .collect();
        let published: HashMap<&str, &Record> = old
            .iter()
            .filter(|record| record.state == State::Published)
            .map(|record| (record.file.as_str(), record))
            .collect();
        for ((post, path), verdict) in posts.iter().zip(paths).zip(verdicts) {
            let Some(record) = published.get(path.as_ref()) else {
                continue;
            };
            match (&post.given_id, givers.get(&record.id)) {
                (None, Some(giver))
                    if verdict.record.is_none()
                        && resemblance::resembles(&post.fingerprint, &record.fingerprint) =>
                {
                    findings.push(duplicate(giver, &record.id, &post.file));
                }
                (Some(_), None) if verdict.record.is_none() && !claimed.contains(&record.id) => {
                    let message = format!(
                        "this post had the id {}, so subscribers will see it again as new",
                        quoted(record.id.as_str())
                    );
                    let help = format!(
                        "if that is not what you want, set `atom.id` to \"{}\"",
                        record.id
                    );
                    findings.push((self.place)(
                        post,
                        &KEYS,
                        Diagnostic::warning("id-changed", message).with_help(help),
                    ));
                }
                _ => {}
            }
        }
    }

    /// `doubt` is a post that this one may be, and the id that this one has if it is new.
    fn report(
        &self,
        post: &Post,
        path: &str,
        earlier: Option<&Record>,
        doubt: Option<(&Record, &Id)>,
        findings: &mut Findings,
    ) {
        if let Some((other, new_id)) = doubt {
            let taken = earlier.map_or_else(
                || "it was taken for new".to_owned(),
                |record| format!("it was given the id of {}", record.file),
            );
            let message = format!(
                "it is unclear whether this post is new or was {}; {taken}",
                other.file
            );
            let help = format!(
                "if it was that post, set `atom.id` in its front matter to \"{}\"; if it is new, to \"{new_id}\"",
                other.id
            );
            findings.push(
                Diagnostic::warning("unclear-move", message)
                    .in_file(&post.file)
                    .with_help(help),
            );
        } else if let Some(record) = earlier.filter(|record| record.file != path) {
            findings.push(
                Diagnostic::note(
                    "moved",
                    format!("was renamed from {}, and keeps its id", record.file),
                )
                .in_file(&post.file),
            );
        }
        if let Some(record) = earlier
            .filter(|record| record.state == State::Published && record.published != post.published)
        {
            let message = format!(
                "this post's published time has changed from {} to {}, and some chat integrations will post it again",
                record.published, post.published
            );
            let warning = Diagnostic::warning("published-changed", message)
                .with_help("to mark a revision, keep `date` and add `updated`");
            findings.push((self.place)(
                post,
                &["date", "publishDate", "pubDate"],
                warning,
            ));
        }
    }
}
