//! The time zone that turns the posts' times into those of the old feed. Entry point: [`guesses`].

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::syntax::date::{Timestamp, Zone};

/// Offsets show only a zone's rules, so one zone stands for each common set of rules.
#[rustfmt::skip]
const CHANGING_ZONES: [&str; 21] = [
    "America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles",
    "Europe/London", "Europe/Berlin", "Europe/Athens", "Australia/Sydney", "Australia/Adelaide",
    "Pacific/Auckland", "America/Anchorage", "America/Halifax", "America/St_Johns",
    "America/Mexico_City", "America/Sao_Paulo", "America/Santiago", "Europe/Moscow",
    "Europe/Istanbul", "Asia/Jerusalem", "Asia/Tehran", "Africa/Cairo",
];

/// One post's time as we read it, and as the old feed has it.
#[derive(Clone, Copy)]
pub(super) struct Times {
    pub ours: Timestamp,
    pub theirs: Timestamp,
}

impl Times {
    /// In whole minutes, since some feeds leave out the seconds.
    fn minutes_apart(self) -> i64 {
        self.ours.unix_seconds().div_euclid(60) - self.theirs.unix_seconds().div_euclid(60)
    }

    pub(super) fn agree(self) -> bool {
        self.minutes_apart() == 0
    }

    /// The offset at which our clock time is their instant, if a zone can have it.
    fn needed_offset(self) -> Option<i32> {
        let offset = i64::from(self.ours.offset_seconds()) + self.minutes_apart() * 60;
        let is_real = offset % 900 == 0 && (-12 * 3600..=14 * 3600).contains(&offset);
        is_real.then_some(offset as i32)
    }
}

/// Values of `timezone` that are worth trying in place of `zone`, the likeliest first.
pub(super) fn guesses(times: &[Times], zone: &Zone) -> Vec<String> {
    let by_instants = best_zone(times, Times::needed_offset);
    // Where the instants agree, the zone can still decide the day in an address.
    let in_zone = |times: &Times| Times {
        ours: zone.localize(times.ours),
        ..*times
    };
    let local: Vec<Times> = times.iter().map(in_zone).collect();
    let by_spelling = best_zone(&local, |times| Some(times.theirs.offset_seconds()));
    let mut zones: Vec<String> = by_instants.into_iter().chain(by_spelling).collect();
    zones.dedup();
    zones
}

/// The zone that most often has `offset_of` a post where we do not, and then where we do too.
fn best_zone(times: &[Times], offset_of: fn(Times) -> Option<i32>) -> Option<String> {
    let (mut other, mut same) = (Vec::new(), Vec::new());
    let mut counts: BTreeMap<i32, usize> = BTreeMap::new();
    for &times in times {
        match offset_of(times) {
            Some(offset) if offset == times.ours.offset_seconds() => {
                same.push((times.theirs, offset));
            }
            Some(offset) => {
                other.push((times.theirs, offset));
                *counts.entry(offset).or_default() += 1;
            }
            None => {}
        }
    }
    let (commonest, _) = counts.into_iter().max_by_key(|&(_, count)| count)?;
    let fitting = |zone: &Zone, wanted: &[(Timestamp, i32)]| {
        let fits = |&&(time, offset): &&_| zone.localize(time).offset_seconds() == offset;
        wanted.iter().filter(fits).count()
    };
    let names = [fixed_name(commonest)].into_iter();
    names
        .chain(CHANGING_ZONES.map(str::to_owned))
        .min_by_key(|name| {
            Reverse(Zone::named(name).map(|zone| (fitting(&zone, &other), fitting(&zone, &same))))
        })
}

fn fixed_name(offset: i32) -> String {
    let (sign, minutes) = (if offset < 0 { '-' } else { '+' }, offset.abs() / 60);
    format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60)
}
