//! `atomgen adopt --built`, and what a build says of the generator's feeds.

use atomgen::{EditedFeed, Error, Options, TakeOver};
use serde_json::{Value, json};

use super::causes::grouped;
use super::report::Outcome;
use super::words::count;

/// How many feeds, or kinds of extras, a line names before it only counts the rest.
const MOST_NAMED: usize = 3;
/// An extra may be a whole paragraph, so only its start is shown.
const EXTRA_CHARACTERS: usize = 60;

pub(super) fn run(options: &Options) -> Result<Outcome, Error> {
    let taken = atomgen::take_over(options)?;
    let extra = |(text, items): &(String, usize)| json!({ "text": text, "items": items });
    let json = json!({
        "feeds": as_json(&taken.feeds),
        "posts": taken.posts,
        "rule": taken.rule,
        "extras": taken.extras.iter().map(extra).collect::<Value>(),
        "changed": !taken.written.is_empty(),
        "written": taken.written,
    });
    Ok(Outcome {
        lines: lines(&taken),
        diagnostics: taken.diagnostics,
        json,
        ..Outcome::default()
    })
}

fn lines(taken: &TakeOver) -> Vec<String> {
    let feeds = count(taken.feeds.len(), "feed", "feeds");
    let names = some_of(taken.feeds.iter().map(|feed| feed.file.clone()));
    let ids = count(taken.posts, "post", "posts");
    let mut lines = vec![format!(
        "Took over {feeds}, with the ids of {ids}: {names}."
    )];
    lines.push(match &taken.rule {
        Some(rule) => format!("No id changes. A new post gets its id as before: {rule}"),
        None => "No id changes. A new post keeps the first id that the generator gives it.".into(),
    });
    let grown: usize = taken.feeds.iter().map(|feed| feed.grown).sum();
    if grown > 0 && !taken.keeps_summaries {
        lines.push(format!(
            "Summaries become full text in {}. To keep them short, set `content = \"summary\"` \
             under [feed].",
            count(grown, "item", "items")
        ));
    }
    if !taken.extras.is_empty() {
        let alike = grouped(&taken.extras, |(text, _)| shortened(text));
        let extras = some_of(alike.iter().map(|alike| {
            let items = count(alike.iter().map(|(_, items)| items).sum(), "item", "items");
            format!("\"{}\" in {items}", shortened(&alike[0].0))
        }));
        lines.push(format!(
            "Only the old items had this, and it stays beside the text: {extras}."
        ));
    }
    let next = "Run `atomgen build` after each run of the generator.";
    lines.push(match &taken.written[..] {
        [] => format!("Nothing has changed. {next}"),
        files => format!("Commit {}. {next}", files.join(" and ")),
    });
    lines
}

fn shortened(extra: &str) -> String {
    let mut shown: String = extra.chars().take(EXTRA_CHARACTERS).collect();
    shown.extend((shown.len() < extra.len()).then_some('…'));
    shown
}

fn some_of(all: impl ExactSizeIterator<Item = String>) -> String {
    let more = all.len().saturating_sub(MOST_NAMED);
    let named = all.take(MOST_NAMED).collect::<Vec<_>>().join(", ");
    match more {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}

pub(super) fn as_json(feeds: &[EditedFeed]) -> Value {
    let feed = |feed: &EditedFeed| {
        let kept = feed.kept_ids.iter();
        let kept = kept
            .map(|kept| json!({ "title": kept.title, "id": kept.id, "generated": kept.generated }));
        json!({
            "file": feed.file,
            "items": feed.items,
            "posts": feed.posts,
            "grown": feed.grown,
            "kept_ids": kept.collect::<Value>(),
        })
    };
    feeds.iter().map(feed).collect()
}

/// How a build reports the items whose ids only atomgen keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum KeptIds {
    Counted,
    Listed,
}

/// What a build says of the feeds that it has edited.
pub(super) fn build_lines(feeds: &[EditedFeed], kept_ids: KeptIds) -> Vec<String> {
    let Some(main) = feeds.first() else {
        return Vec::new();
    };
    let kept = feeds
        .iter()
        .flat_map(|feed| feed.kept_ids.iter().map(move |kept| (feed, kept)));
    let mut lines = Vec::new();
    if kept_ids == KeptIds::Listed {
        lines.extend(kept.clone().map(|(feed, kept)| {
            let (title, id, generated) = (&kept.title, &kept.id, &kept.generated);
            format!(
                "{}: \"{title}\" keeps {id} in place of {generated}",
                feed.file
            )
        }));
    }
    let more = match feeds.len() - 1 {
        0 => String::new(),
        more => format!(
            " and {} of the generator's",
            count(more, "more feed", "more feeds")
        ),
    };
    let items = count(feeds.iter().map(|feed| feed.items).sum(), "item", "items");
    let kept = match kept.count() {
        0 => String::new(),
        kept if kept_ids == KeptIds::Listed => {
            format!(", {kept} with an id that only atomgen keeps")
        }
        kept => format!(", {kept} with an id that only atomgen keeps (see --kept-ids)"),
    };
    lines.push(format!("{}{more}: {items}{kept}", main.file));
    lines
}
