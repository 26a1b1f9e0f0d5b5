//! What a build says about posts that moved, may have moved, or are gone.

use super::assignment::TrackedPost;
use super::lock::Record;
use super::matching::{Verdict, find_copies};
use crate::diagnostic::{Code, Diagnostic, Findings};
use crate::posts::Post;
use crate::site::settings;
use crate::syntax::date::Timestamp;
use crate::syntax::iri::Id;
use crate::syntax::slug;

/// Places a finding at the first of some keys that a post's front matter has.
pub(super) type Place<'a> = &'a (dyn Fn(&Post, &[&str], Diagnostic) -> Diagnostic + Sync);

pub(super) fn moved(post: &Post, earlier: &Record) -> Diagnostic {
    let message = format!("was renamed from {}, and keeps its id", earlier.file);
    Diagnostic::note("moved", message).in_file(&post.file)
}

/// `post` got the id of `taken`, or a new one, and may be `other`.
pub(super) fn unclear(
    post: &Post,
    taken: Option<&Record>,
    other: &Record,
    id_if_new: &Id,
) -> Diagnostic {
    let name = |record: &Record| {
        if record.file == slug::nfc(&post.file) {
            format!("the post of {} in this file", record.published.day())
        } else {
            record.file.clone()
        }
    };
    let outcome = match taken {
        Some(record) => format!("it was given the id of {}", name(record)),
        None => "it was taken for new".to_owned(),
    };
    let message = format!(
        "it is unclear whether this post is new or was {}; {outcome}",
        name(other)
    );
    let mut help = format!(
        "if it was that post, set `atom.id` in its front matter to \"{}\"; \
         if it is new, to \"{id_if_new}\"",
        other.id
    );
    if let Some(record) = taken
        && record.id != other.id
    {
        help += &format!("; if it was {}, to \"{}\"", name(record), record.id);
    }
    let warning = Diagnostic::warning("unclear-move", message);
    warning.in_file(&post.file).with_help(help)
}

pub(super) fn redated(post: &Post, earlier: &Record, place: Place<'_>) -> Diagnostic {
    let message = format!(
        "this post's published time has changed from {} to {}, \
         and some chat integrations will post it again",
        earlier.published, post.published
    );
    let warning = Diagnostic::warning(Code::PublishedChanged, message)
        .with_help("to mark a revision, keep `date` and add `updated`");
    place(post, &["date", "publishDate", "pubDate"], warning)
}

/// Warns of a move in two steps: when the new file comes, and again when the old one has `left`.
pub(super) fn of_copies(
    posts: &[TrackedPost<'_>],
    verdicts: &[Verdict],
    left: &[Record],
    findings: &mut Findings,
) {
    let all = || posts.iter().zip(verdicts);
    let known = || {
        let known = all().filter(|(_, verdict)| verdict.record.is_some());
        known.map(|(tracked, _)| tracked)
    };
    let is_new = |(tracked, verdict): &(&TrackedPost<'_>, &Verdict)| {
        verdict.record.or(verdict.doubt).is_none() && tracked.post.given_id.is_none()
    };
    let new: Vec<&Record> = all().filter(is_new).map(|(new, _)| &new.record).collect();
    for (copy, original) in find_copies(&new, known().map(|tracked| &tracked.record)) {
        let message = format!(
            "this is a copy of {}, so subscribers get that post twice",
            original.file
        );
        let help = format!(
            "if you are moving the post, delete {} in the same commit",
            original.file
        );
        let warning = Diagnostic::warning("copied-post", message);
        findings.push(warning.in_file(&copy.file).with_help(help));
    }
    // A post that gives its own id has settled the question.
    let unsettled = known().filter(|tracked| tracked.post.given_id.is_none());
    let left: Vec<&Record> = left.iter().collect();
    for (gone, copy) in find_copies(&left, unsettled.map(|tracked| &tracked.record)) {
        let message = format!(
            "{} has left the feed, and this post is the same under another id",
            gone.file
        );
        let help = format!(
            "if it was moved here, set `atom.id` in this post's front matter to \"{}\" \
             to get its first id back",
            gone.id
        );
        let warning = Diagnostic::warning("unclear-move", message);
        findings.push(warning.in_file(&copy.file).with_help(help));
    }
}

/// Warns of published posts whose date is still to come by `now`. They are kept.
pub(super) fn of_a_clock_behind(
    posts: &[TrackedPost<'_>],
    now: Timestamp,
    findings: &mut Findings,
) {
    let mut published = posts
        .iter()
        .map(|tracked| tracked.post)
        .filter(|post| !post.is_draft);
    let Some(newest) = published.next().filter(|post| post.published > now) else {
        return;
    };
    let message = format!(
        "this post is published already, and stays so, though the clock says {now} and its date \
         is {}",
        newest.published
    );
    let help = "check the clock, `--now` and SOURCE_DATE_EPOCH; if the post came out too early, \
                make it a draft or give it another date";
    let warning = Diagnostic::warning("clock-behind", message).with_help(help);
    findings.push(warning.in_file(&newest.file));
}

/// A wrong folder or a checkout that is not whole looks like a blog that was deleted.
pub(super) fn of_lost_posts(verdicts: &[Verdict], left: &[Record], findings: &mut Findings) {
    let kept = verdicts.iter().filter_map(|verdict| verdict.record).count();
    // One post that gives way to another is how most blogs start.
    let is_many = left.len() > 1 || verdicts.is_empty();
    // An error may be why posts are missing, and it changes no file.
    if left.len() <= kept || !is_many || findings.has_errors() {
        return;
    }
    let message = format!(
        "this build takes {} of the {} published posts out of the feed, such as {}",
        left.len(),
        left.len() + kept,
        left[0].file
    );
    let help = "if that is not meant, check `posts` and that every file is checked out; \
                posts that come back keep their ids";
    let warning = Diagnostic::warning("posts-dropped", message);
    findings.push(warning.in_file(settings::FILE).with_help(help));
}
