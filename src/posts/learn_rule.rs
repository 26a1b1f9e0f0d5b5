//! Works out a `permalink` rule from addresses that posts are known to have. Entry point: [`learn_rule`].

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::catalog::Catalog;
use super::post::Post;
use super::reading::Reading;
use super::{labels, link};
use crate::diagnostic::Findings;
use crate::site::settings::permalink::{Rule, Values};
use crate::syntax::iri::{self, Parts};
use crate::syntax::paths;

/// This many posts are enough to tell rules apart, and each one costs reading a file again.
const MOST_SAMPLES: usize = 200;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Learned {
    /// The posts' links are those addresses already.
    Current,
    /// This value of `permalink` gives at least four in five of them.
    Rule(String),
    Unknown,
}

struct Sample {
    values: Values,
    /// Below the site's address, decoded, with a leading slash.
    path: String,
    is_current: bool,
}

/// `known` has posts of `catalog`, each with its real address, in full or from the host's root.
pub(crate) fn learn_rule(
    reading: &Reading<'_>,
    catalog: &Catalog,
    known: &[(&Post, &str)],
) -> Learned {
    let spread = known
        .iter()
        .step_by(known.len().div_ceil(MOST_SAMPLES).max(1));
    let samples: Vec<Sample> = spread
        .filter_map(|(post, address)| sample(reading, catalog, post, address))
        .collect();
    let current = samples.iter().filter(|sample| sample.is_current).count();
    let candidates: BTreeSet<String> = samples.iter().take(20).flat_map(candidates).collect();
    let scored = candidates.into_iter().filter_map(|text| {
        let rule = Rule::parse(&text).ok()?;
        let fits = |sample: &&Sample| rule.with_values(&sample.values) == sample.path;
        Some((samples.iter().filter(fits).count(), text))
    });
    let best = scored.min_by_key(|(fitting, text)| (Reverse(*fitting), oddness(text)));
    let is_enough = |fitting: usize| fitting * 5 >= samples.len() * 4;
    match best {
        Some((fitting, text)) if fitting > current && is_enough(fitting) => Learned::Rule(text),
        _ if is_enough(current) => Learned::Current,
        _ => Learned::Unknown,
    }
}

/// Returns nothing for a post that gives its own address, since no rule applies to it.
fn sample(reading: &Reading<'_>, catalog: &Catalog, post: &Post, address: &str) -> Option<Sample> {
    let said_before = &mut Findings::default();
    let document = reading
        .split(reading.reload(post).ok()?, said_before)
        .ok()?;
    let folder = reading
        .folders
        .posts
        .iter()
        .find(|folder| paths::is_below(&post.file, folder))?;
    let values = catalog.with_file(reading, folder, &document, |file| {
        let page = link::page(
            file,
            post.published,
            &post.title,
            post.language.as_ref(),
            said_before,
        );
        if matches!(reading.conventions.own_address(&page), Ok(Some(_))) {
            return None;
        }
        let categories = labels::categories(file, said_before);
        Some(Values::of(
            &page,
            reading.conventions,
            categories.first().map(String::as_str),
        ))
    })?;
    let below = |address: &str| {
        let parts = Parts::of(address);
        let path = reading
            .site
            .url
            .strip_base(parts.path)
            .unwrap_or(parts.path);
        format!(
            "/{}{}",
            iri::decode(path).trim_start_matches('/'),
            iri::decode(parts.query)
        )
    };
    let path = below(address);
    let is_current = post
        .link
        .as_ref()
        .is_some_and(|link| below(link.as_str()) == path);
    Some(Sample {
        values,
        path,
        is_current,
    })
}

/// The tokens that can tell one post from the others, the most usual first.
const NAMING: [&str; 4] = ["slug", "path", "filename", "title"];

/// The rules that may have made this one address.
fn candidates(sample: &Sample) -> Vec<String> {
    let mut rules = Vec::new();
    for token in NAMING {
        let value = sample.values.get(token);
        if value.is_empty() {
            continue;
        }
        let Some((before, after)) = sample.path.rsplit_once(value) else {
            continue;
        };
        let mut starts = vec![before.to_owned()];
        for date in [["year", "month", "day"], ["year", "i_month", "i_day"]] {
            for length in 1..=date.len() {
                starts.push(with_date(before, &date[..length], &sample.values));
            }
        }
        for folder in ["category", "language"] {
            let name = format!("/{}/", sample.values.get(folder));
            let changed: Vec<String> = starts
                .iter()
                .map(|start| start.replacen(&name, &format!("/{{{folder}}}/"), 1))
                .collect();
            starts.extend(changed);
        }
        rules.extend(
            starts
                .into_iter()
                .map(|start| format!("{start}{{{token}}}{after}")),
        );
    }
    rules
}

/// `text` with the values of `tokens`, as far as they come in that order, replaced by their names.
fn with_date(text: &str, tokens: &[&str], values: &Values) -> String {
    let (mut rule, mut rest) = (String::new(), text);
    for token in tokens {
        let Some((before, after)) = rest.split_once(values.get(token)) else {
            break;
        };
        rule.extend([before, "{", token, "}"]);
        rest = after;
    }
    rule + rest
}

/// A key to sort rules by. Of those that fit equally well, the most ordinary one is the likeliest
/// to fit the next post too.
fn oddness(rule: &str) -> impl Ord + use<> {
    let digits = rule.bytes().filter(u8::is_ascii_digit).count();
    let naming = NAMING
        .iter()
        .position(|token| rule.contains(&format!("{{{token}}}")));
    (
        digits,
        rule.contains("{i_"),
        naming,
        rule.matches('{').count(),
    )
}
