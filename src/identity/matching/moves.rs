//! Decides all of a build's moves together, by the weight of evidence. Entry point: [`decide`].

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use rayon::prelude::*;

use super::candidates::Candidates;
use super::evidence::{self, Context, Evidence, MARGIN};
use super::solver::{self, Edge};
use super::subject::{Subject, likeness};
use crate::identity::lock::Record;

/// How many candidates are weighed for each post. Any further ones are much less likely, or else
/// all are alike and the writer is asked.
const MOST_OPTIONS: usize = 16;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Verdict {
    /// The record whose id the post keeps.
    pub record: Option<usize>,
    /// A record that it may or may not be.
    pub doubt: Option<usize>,
}

/// The lock's records, and which of them no post has taken yet.
pub(super) struct Pool<'a> {
    pub records: &'a [Record],
    /// For each record, the first that has its id. A merge can leave several.
    pub first_of_id: Vec<usize>,
    /// By the first record of each id.
    pub is_taken: Vec<bool>,
}

impl Pool<'_> {
    pub(super) fn is_free(&self, record: usize) -> bool {
        !self.is_taken[self.first_of_id[record]]
    }

    pub(super) fn take(&mut self, record: usize) {
        self.is_taken[self.first_of_id[record]] = true;
    }
}

/// A record that a post could be.
#[derive(Clone, Copy)]
struct Choice {
    record: usize,
    /// The first record with that id.
    id: usize,
    evidence: Evidence,
}

impl Choice {
    /// A pair without a weight is never chosen.
    fn weight(&self) -> i32 {
        (self.evidence.points + self.evidence.preference).max(0)
    }
}

/// One verdict for each of `posts`.
pub(super) fn decide(posts: &[Subject<'_>], pool: &Pool<'_>) -> Vec<Verdict> {
    let blog = Blog::new(pool);
    let mut choices: Vec<Vec<Choice>> = posts.par_iter().map(|post| blog.choices(post)).collect();
    rule_out_translations(&mut choices);
    let edges_of = |choices: &Vec<Choice>| {
        let edges = choices.iter().map(|choice| Edge {
            record: choice.id,
            weight: choice.weight(),
        });
        edges.filter(|edge| edge.weight > 0).collect()
    };
    let edges: Vec<Vec<Edge>> = choices.iter().map(edges_of).collect();
    let ids = solver::best_assignment(&edges, pool.records.len());

    let outcome = Outcome::new(pool.records, &choices, &ids);
    let verdict = |post: usize| Verdict {
        record: outcome.chosen[post].map(|choice| choice.record),
        doubt: outcome.doubt(post),
    };
    (0..posts.len()).map(verdict).collect()
}

/// A new translation starts as a copy, and so is closer to a record than its edited post is.
fn rule_out_translations(choices: &mut [Vec<Choice>]) {
    let best = choices.iter().filter_map(|choices| choices.first());
    let is_sure =
        |choice: &&Choice| !choice.evidence.other_language && choice.evidence.points >= MARGIN;
    let claimed: HashSet<usize> = best.filter(is_sure).map(|choice| choice.id).collect();
    for choices in choices {
        choices.retain(|choice| !(choice.evidence.other_language && claimed.contains(&choice.id)));
    }
}

/// The lock's records, ready to be compared to posts.
struct Blog<'a> {
    pool: &'a Pool<'a>,
    subjects: Vec<Subject<'a>>,
    candidates: Candidates,
    series_titles: HashSet<u32>,
    series_names: HashSet<u64>,
    shared_times: HashSet<i64>,
}

impl<'a> Blog<'a> {
    fn new(pool: &'a Pool<'a>) -> Self {
        let records = pool.records;
        let subjects: Vec<Subject<'a>> = records
            .par_iter()
            .map(|record| Subject::new(&record.file, record.published, &record.fingerprint))
            .collect();
        let mut order: Vec<usize> = (0..records.len()).collect();
        order.sort_by_key(|&record| (!pool.is_free(record), records[record].state.is_deleted()));
        let all = || subjects.iter();
        Self {
            pool,
            candidates: Candidates::new(&subjects, order),
            series_titles: with_several_values(all().map(|s| (s.title(), s.day))),
            series_names: with_several_values(all().map(|s| (s.name, s.day))),
            shared_times: with_several_values(all().map(|s| (s.published.unix_seconds(), s.file))),
            subjects,
        }
    }

    /// The free records that `post` is or might be, the likeliest first and one for each id.
    fn choices(&self, post: &Subject<'_>) -> Vec<Choice> {
        let likeness_to =
            |record: usize| likeness(post.fingerprint, self.subjects[record].fingerprint);
        let candidates = self.candidates.of(post).into_iter();
        let mut ranked: Vec<_> = candidates.map(|c| (likeness_to(c), c)).collect();
        ranked.sort_by_key(|&(likeness, _)| Reverse(likeness));

        let mut choices = Vec::new();
        for &(_, record) in &ranked {
            if self.pool.is_free(record) {
                let choice = self.weigh(post, record, &ranked);
                if choice.weight() > 0 || choice.evidence.is_plausible {
                    choices.push(choice);
                }
            }
        }
        choices.sort_by_key(|choice| {
            let evidence = choice.evidence;
            (
                Reverse(evidence.points + evidence.preference),
                choice.record,
            )
        });
        choices.truncate(MOST_OPTIONS);
        let mut ids = HashSet::new();
        choices.retain(|choice| ids.insert(choice.id));
        choices.shrink_to_fit();
        choices
    }

    /// `ranked` has the post's candidates with their likeness to it, the greatest first.
    fn weigh(&self, post: &Subject<'_>, record: usize, ranked: &[(i32, usize)]) -> Choice {
        let (subject, id) = (&self.subjects[record], self.pool.first_of_id[record]);
        let is_another_post = |other: usize| {
            self.pool.first_of_id[other] != id && !self.subjects[other].is_version_of(subject)
        };
        let likest_other = ranked.iter().find(|&&(_, other)| is_another_post(other));
        let context = Context {
            is_deleted: self.pool.records[record].state.is_deleted(),
            usual_likeness: likest_other.map_or(0, |&(likeness, _)| likeness),
            title_is_of_a_series: self.series_titles.contains(&subject.title()),
            name_is_of_a_series: self.series_names.contains(&subject.name),
            time_is_shared: self
                .shared_times
                .contains(&subject.published.unix_seconds()),
        };
        let mut evidence = evidence::weigh(post, subject, &context);
        if evidence.points > 0 && self.pool.records[record].adopted {
            // Of two ids that a merge left for one post, subscribers have this one.
            evidence.preference += 1;
        }
        Choice {
            record,
            id,
            evidence,
        }
    }
}

/// The keys that come with more than one value.
fn with_several_values<K: Hash + Eq + Copy, V: Eq + Copy>(
    pairs: impl Iterator<Item = (K, V)>,
) -> HashSet<K> {
    let mut first = HashMap::new();
    let later = pairs.filter(|&(key, value)| *first.entry(key).or_insert(value) != value);
    later.map(|(key, _)| key).collect()
}

/// The best assignment, from which the readings that come close to it are found.
struct Outcome<'a> {
    records: &'a [Record],
    choices: &'a [Vec<Choice>],
    /// By post.
    chosen: Vec<Option<Choice>>,
    /// The post that has each id.
    holders: HashMap<usize, usize>,
}

impl<'a> Outcome<'a> {
    fn new(records: &'a [Record], choices: &'a [Vec<Choice>], ids: &[Option<usize>]) -> Self {
        let (mut chosen, mut holders) = (Vec::new(), HashMap::new());
        for (post, (choices, id)) in choices.iter().zip(ids).enumerate() {
            chosen.push(choices.iter().find(|c| Some(c.id) == *id).copied());
            holders.extend(id.map(|id| (id, post)));
        }
        Self {
            records,
            choices,
            chosen,
            holders,
        }
    }

    /// The record to ask about, if another reading of `post` is close.
    fn doubt(&self, post: usize) -> Option<usize> {
        let own = self.chosen[post];
        let mut others = self.choices[post].iter();
        let rival = others.find(|choice| self.is_rival(post, choice));
        let rival = rival.map(|choice| choice.record);
        let thin = own.filter(|own| own.evidence.points < MARGIN);
        rival.or(thin.map(|own| own.record))
    }

    fn is_rival(&self, post: usize, choice: &Choice) -> bool {
        let is_left_over = !self.holders.contains_key(&choice.id);
        let is_close = || choice.weight() > 0 && self.loss(post, choice) < MARGIN;
        let Some(own) = self.chosen[post] else {
            return is_left_over || is_close();
        };
        // Two lines for one file come from a merge, which has its own rule.
        if self.records[choice.record].file == self.records[own.record].file {
            return false;
        }
        // Its text points to one record, but its file and time point to another that no post took.
        let is_overwritten = is_left_over && choice.evidence.in_place && choice.evidence.same_time;
        (is_overwritten && !own.evidence.same_time) || is_close()
    }

    /// The weight lost if `post` took `choice`, and its holder the best that is then free.
    fn loss(&self, post: usize, choice: &Choice) -> i32 {
        let weight_of = |post: usize| self.chosen[post].map_or(0, |own| own.weight());
        let own_loss = weight_of(post) - choice.weight();
        let Some(&holder) = self.holders.get(&choice.id) else {
            return own_loss;
        };
        let is_free = |other: &&Choice| self.holders.get(&other.id).is_none_or(|&h| h == post);
        let next_best = self.choices[holder].iter().find(is_free);
        own_loss + weight_of(holder) - next_best.map_or(0, Choice::weight)
    }
}
