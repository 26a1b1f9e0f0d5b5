//! The ways of writing an offset from UTC: as digits, as an abbreviation, or as a zone's name.

use chrono::NaiveDateTime;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone, TimeZoneDatabase};

/// Those of RFC 822, and others that have only one usual meaning.
#[rustfmt::skip]
const ZONE_HOURS: [(&str, i32); 23] = [
    ("z", 0), ("ut", 0), ("utc", 0), ("gmt", 0), ("est", -5), ("edt", -4), ("cst", -6),
    ("cdt", -5), ("mst", -7), ("mdt", -6), ("pst", -8), ("pdt", -7), ("cet", 1), ("cest", 2),
    ("eet", 2), ("eest", 3), ("jst", 9), ("kst", 9), ("aest", 10), ("aedt", 11), ("nzst", 12),
    ("nzdt", 13), ("bst", 1),
];

pub(super) fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count())
}

/// The offset in seconds that `text` starts with, as in `est` or `gmt+2`, and the text after it.
pub(super) fn written(text: &str) -> (Option<i32>, &str) {
    let (word, rest) = split_word(text);
    let named = ZONE_HOURS
        .iter()
        .find(|(name, _)| *name == word)
        .map(|(_, hours)| hours * 3600);
    if named.is_none() && !word.is_empty() {
        return (None, text);
    }
    match numeric(rest.trim_start()) {
        // Go repeats the zone's name after its offset.
        Some((seconds, after)) => (Some(seconds), split_word(after).1),
        None if rest.trim_start().starts_with(['+', '-']) => (None, text),
        None => (named, rest),
    }
}

/// `+02`, `+0200` or `-2:30` as seconds, and the text after it.
pub(super) fn numeric(text: &str) -> Option<(i32, &str)> {
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let (digits, rest) = split_digits(text.strip_prefix(['+', '-'])?);
    let (hours, (minutes, rest)) = match (digits.len(), rest.strip_prefix(':')) {
        (1 | 2, Some(after)) => (digits, split_digits(after)),
        (1 | 2, None) => (digits, ("0", rest)),
        (length @ (3 | 4), _) => (&digits[..length - 2], (&digits[length - 2..], rest)),
        _ => return None,
    };
    let (hours, minutes): (i32, i32) = (hours.parse().ok()?, minutes.parse().ok()?);
    (hours < 24 && minutes < 60).then(|| (sign * (hours * 3600 + minutes * 60), rest))
}

/// The offset of the zone that brackets hold, as in `(est)`, `(gmt+2)` or `[europe/berlin]`.
pub(super) fn in_brackets(inside: &str, local: NaiveDateTime) -> Option<i32> {
    let name = inside.split([')', ']']).next()?.trim();
    match written(name) {
        (Some(seconds), "") => Some(seconds),
        _ => at_local_time(&rules_of(name)?, local),
    }
}

/// The rules of a zone such as `Europe/Berlin`, in any letter case.
pub(super) fn rules_of(name: &str) -> Option<TimeZone> {
    TimeZoneDatabase::bundled().get(name).ok()
}

/// The offset in seconds at which the clocks of `zone` show `local`.
///
/// A time that summer time skips or repeats takes the offset from before the change: a
/// skipped 02:30 is 03:30, and a repeated one is the first of the two.
pub(super) fn at_local_time(zone: &TimeZone, local: NaiveDateTime) -> Option<i32> {
    let as_if_utc = jiff::Timestamp::from_second(local.and_utc().timestamp()).ok()?;
    let readings = zone.to_ambiguous_timestamp(Offset::UTC.to_datetime(as_if_utc));
    let offset = match readings.offset() {
        AmbiguousOffset::Unambiguous { offset } => offset,
        AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => before,
    };
    Some(offset.seconds())
}
