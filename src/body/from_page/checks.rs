//! Compares a body with its Markdown, and warns of what it lacks.

use std::cell::LazyCell;

use super::outline::{Outline, Place, Verdicts};
use crate::body::removal::Reason;
use crate::body::translate::Context;
use crate::body::tree::BodyTree;
use crate::built::words::{self, KeySet};
use crate::diagnostic::Diagnostic;
use crate::posts::words::{Mark, PostText, RunKind};
use crate::syntax::html::tree;
use crate::syntax::tag_marks;

/// Eight runs are ten words. A shorter paragraph may be syntax of the site's Markdown dialect.
const FEWEST_LACKING_RUNS: usize = 8;
/// A paragraph counts as missing if the body has at most a fifth of its runs. That many can match
/// by chance, and a generator that only changes some words leaves more.
const CHANCE_ONE_IN: usize = 5;
/// Checking whether a template tag hides a paragraph reads the whole post, so this bounds the work.
const MOST_LOOK_UPS: usize = 16;

/// Where a run of the post was found, from the worst case to the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Found {
    Nowhere,
    /// On the page, but not in the body.
    Outside,
    InBody,
}

/// For each of the post's runs, where the page shows it.
pub(super) struct Presence(Vec<Found>);

impl Presence {
    pub(super) fn new(
        page: &Outline<'_>,
        post: &PostText,
        container: Place,
        verdicts: &Verdicts,
    ) -> Self {
        let mut hits = vec![Found::Outside; page.hits(0).len()];
        hits[page[container].hit_range()].fill(Found::InBody);
        for (place, _) in verdicts.outermost(page, container) {
            hits[page[place].hit_range()].fill(Found::Outside);
        }
        let mut runs = vec![Found::Nowhere; post.runs.len()];
        for (&run, found) in page.hits(0).iter().zip(hits) {
            runs[run as usize] = found.max(runs[run as usize]);
        }
        Self(runs)
    }

    /// Warns if the body lacks text of the post, and returns whether the page hides some of it.
    /// `name` is the page's file.
    pub(super) fn check(
        mut self,
        body: &BodyTree,
        post: &PostText,
        name: &str,
        context: &Context<'_>,
    ) -> bool {
        let shown = self.0.iter().filter(|&&run| run == Found::InBody).count();
        if shown == self.0.len() {
            return false;
        }
        let mut is_hidden = vec![false; self.0.len()];
        let hidden = body.removed_as(&[Reason::Hidden]).flat_map(tree::texts);
        post.each_run_in(hidden, |run| is_hidden[run] = true);
        let runs = || self.0.iter().zip(&is_hidden);
        let only_hidden = runs()
            .filter(|&(&run, &is)| is && run != Found::InBody)
            .count();
        // Some text may be visible only because a description above the post repeats it.
        if only_hidden > shown && runs().all(|(&run, &is)| is || run != Found::InBody) {
            let message =
                format!("{name} hides the whole text of this post, so the entry lacks it");
            let help = "if the page only waits for a script, let a class of the site's style sheet \
                        hide it; if it is `<body>` that waits, `selector` under [built] is enough";
            let warning = Diagnostic::warning("hidden-text", message).with_help(help);
            context.reporter.say(|| 0, warning);
            return true;
        }
        // Text that `keep` added is not missing, and neither is text that was removed on purpose.
        let meant = [Reason::Hidden, Reason::ScreenReader, Reason::Drop];
        let parts = body.removed_as(&meant).chain([body.tree.root()]);
        if self.lacking_runs(post) >= FEWEST_LACKING_RUNS {
            post.each_run_in(parts.flat_map(tree::texts), |run| {
                self.0[run] = Found::InBody
            });
            self.warn_of_lacking_paragraph(post, name, context);
        }
        only_hidden > 0
    }

    fn lacking_runs(&self, post: &PostText) -> usize {
        let runs = self.0.iter().zip(&post.runs);
        runs.filter(|(found, run)| **found != Found::InBody && run.kind == RunKind::Prose)
            .count()
    }

    fn warn_of_lacking_paragraph(&self, post: &PostText, name: &str, context: &Context<'_>) {
        let markdown = context.markdown;
        let lacking = paragraphs(markdown).filter_map(|(start, paragraph)| {
            let mut counts = [0; 3];
            post.each_run_in([paragraph], |run| {
                if post.runs[run].kind == RunKind::Prose {
                    counts[self.0[run] as usize] += 1;
                }
            });
            let [nowhere, outside, in_body] = counts;
            let is_lacking = nowhere + outside >= FEWEST_LACKING_RUNS
                && in_body * CHANCE_ONE_IN <= nowhere + outside + in_body;
            is_lacking.then_some((start, outside > nowhere))
        });
        let mut lacking = lacking.take(MOST_LOOK_UPS);
        let Some((start, is_on_page)) =
            lacking.find(|(start, _)| !tag_marks::may_be_hidden(markdown, *start))
        else {
            return;
        };
        let (message, help) = if is_on_page {
            (
                format!("{name} has this paragraph outside the post's body, so the entry lacks it"),
                "name its element with `keep` under [built]",
            )
        } else {
            (
                format!("{name} lacks this paragraph, and so does the entry"),
                "build the site again; of a post on several pages, only the first is read",
            )
        };
        let warning = Diagnostic::warning("text-lacking", message).with_help(help);
        context.reporter.say(|| start, warning);
    }
}

/// The paragraphs with their offsets. Those with TeX, macros or attributes are skipped, since the
/// page does not show them as they are written.
fn paragraphs(markdown: &str) -> impl Iterator<Item = (usize, &str)> {
    let (mut start, mut end) = (0, 0);
    let lines = markdown.split_inclusive('\n').chain([""]);
    let all = lines.filter_map(move |line| {
        end += line.len();
        line.trim().is_empty().then(|| {
            let start = std::mem::replace(&mut start, end);
            (start, &markdown[start..end])
        })
    });
    all.filter(|(_, text)| {
        !text.contains('\\') && !text.contains("%%") && !text.starts_with(['{', '<', ':', '!', '['])
    })
}

/// Reports the hidden parts that come from the Markdown. The theme's own are not worth a note.
pub(super) fn note_hidden_parts(body: &mut BodyTree, post: &PostText, markdown: &str) {
    let written = LazyCell::new(|| KeySet::from_iter(words::hashes(markdown)));
    body.report_hidden(|part| {
        let mut sources = tree::elements(part).filter_map(|(_, element)| element.filled("src"));
        let words: Vec<u64> = tree::texts(part).flat_map(words::hashes).collect();
        sources.any(|source| post.has(Mark::Picture(source)))
            || (!words.is_empty() && words.iter().all(|word| written.contains(word)))
    });
}

pub(super) fn warn_if_empty(body: &BodyTree, name: &str, context: &Context<'_>) {
    let post = context.post;
    let has_own = post.summary.is_some() || post.extras.is_some();
    if !has_own && !tree::has_content(body.tree.root()) {
        let message = format!("{name} shows no text of this post, so its entry has none");
        let help = "give it a `summary`, or leave it out with `atom: {skip: true}`";
        let warning = Diagnostic::warning("no-text", message).with_help(help);
        context.reporter.say(|| 0, warning);
    }
}
