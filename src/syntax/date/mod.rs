//! Instants and zones. This is the only module that knows a date library.

mod typed;

use std::{cmp::Ordering, fmt, str::FromStr, time::SystemTime};

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, Timelike, format::StrftimeItems};

use crate::syntax::checked::{InvalidValue, Rule};
pub(crate) use typed::{NamedDate, TypedDate};

static RFC_3339: Rule = Rule {
    code: "bad-date",
    expected: "an RFC 3339 date and time",
    help: "write it as 2024-03-01T10:00:00Z or 2024-03-01T11:00:00+01:00",
    section: "RFC 4287 section 3.3",
};

/// An instant, with the offset from UTC that it was written in.
///
/// It parses from and displays as RFC 3339. Two timestamps are equal if they name the same instant.
#[derive(Debug, Clone, Copy)]
pub struct Timestamp(DateTime<FixedOffset>);

impl Timestamp {
    pub(crate) const EPOCH: Self = Self(DateTime::from_naive_utc_and_offset(
        DateTime::UNIX_EPOCH.naive_utc(),
        UTC,
    ));

    /// The instant that many seconds after 1970 began in UTC, if its year is from 1 to 9999.
    pub fn from_unix_seconds(seconds: i64) -> Option<Self> {
        Self::within_range(DateTime::from_timestamp(seconds, 0)?.fixed_offset())
    }

    /// Whole seconds since 1970 began in UTC.
    pub fn unix_seconds(self) -> i64 {
        self.0.timestamp()
    }

    pub(crate) fn now() -> Self {
        let elapsed = SystemTime::UNIX_EPOCH
            .elapsed()
            .ok()
            .and_then(|time| i64::try_from(time.as_secs()).ok());
        elapsed
            .and_then(Self::from_unix_seconds)
            .unwrap_or(Self::EPOCH)
    }

    /// RFC 3339 has four-digit years; XML Schema's `dateTime` has no year 0 and bounds the offset.
    fn within_range(time: DateTime<FixedOffset>) -> Option<Self> {
        let usable = (-12 * 3600..=14 * 3600).contains(&time.offset().local_minus_utc());
        let time = if usable {
            time
        } else {
            time.with_timezone(&UTC)
        };
        (1..=9999).contains(&time.year()).then_some(Self(time))
    }

    /// How far ahead of UTC it was written.
    pub(crate) fn offset_seconds(self) -> i32 {
        self.0.offset().local_minus_utc()
    }

    pub(crate) fn year(self) -> i32 {
        self.0.year()
    }

    /// XML Schema has no leap second, which chrono keeps as a second's worth of extra nanoseconds.
    fn without_leap_second(self) -> DateTime<FixedOffset> {
        self.0
            .with_nanosecond(self.0.nanosecond() % 1_000_000_000)
            .unwrap_or(self.0)
    }

    pub(crate) fn to_rfc3339(self) -> String {
        self.without_leap_second()
            .to_rfc3339_opts(chrono::SecondsFormat::AutoSi, true)
    }

    /// The calendar day in this timestamp's own offset, as `2024-03-01`.
    pub(crate) fn day(self) -> String {
        self.0.date_naive().to_string()
    }

    /// Formats with `strftime` directives, in English whatever the locale.
    pub(crate) fn format(self, pattern: &str) -> Option<String> {
        let mut text = String::new();
        self.0
            .format_with_items(StrftimeItems::new(pattern))
            .write_to(&mut text)
            .ok()?;
        Some(text)
    }
}

const UTC: FixedOffset = FixedOffset::east_opt(0).expect("zero is an offset");

impl FromStr for Timestamp {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        // Atom demands the upper-case `T` and `Z` that RFC 3339 only recommends.
        let strict =
            text.is_ascii() && text.as_bytes().get(10) == Some(&b'T') && !text.ends_with('z');
        let time = DateTime::parse_from_rfc3339(text).ok().filter(|_| strict);
        time.and_then(Self::within_range)
            .ok_or_else(|| RFC_3339.broken_by(text))
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_rfc3339())
    }
}

impl PartialEq for Timestamp {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Timestamp {}

impl PartialOrd for Timestamp {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Timestamp {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

/// Takes over a time that atom_syndication has read.
pub(crate) fn from_chrono(time: DateTime<FixedOffset>) -> Option<Timestamp> {
    Timestamp::within_range(time)
}

pub(crate) fn is_calendar_day(year: i32, month: u32, day: u32) -> bool {
    NaiveDate::from_ymd_opt(year, month, day).is_some()
}

/// A time zone. Its rules come from the database inside the binary, never from the machine.
#[derive(Debug, Clone)]
pub(crate) struct Zone(jiff::tz::TimeZone);

impl Zone {
    pub(crate) const UTC: Self = Self(jiff::tz::TimeZone::UTC);

    /// The zone that is always so many seconds ahead of UTC.
    pub(crate) fn fixed(seconds: i32) -> Option<Self> {
        Some(Self(
            jiff::tz::Offset::from_seconds(seconds).ok()?.to_time_zone(),
        ))
    }

    /// An IANA name such as `Europe/Berlin`, or a fixed offset such as `+02:00`.
    pub(crate) fn named(name: &str) -> Option<Self> {
        match typed::numeric_offset(name) {
            Some((seconds, "")) => Some(Self(
                jiff::tz::Offset::from_seconds(seconds).ok()?.to_time_zone(),
            )),
            _ => jiff::tz::TimeZoneDatabase::bundled()
                .get(name)
                .ok()
                .map(Self),
        }
    }

    /// The instant that `typed` means here.
    ///
    /// A time that summer time skips or repeats takes the offset from before the change: a
    /// skipped 02:30 is 03:30, and a repeated one is the first of the two.
    pub(crate) fn resolve(&self, typed: TypedDate) -> Option<Timestamp> {
        let with_offset = |seconds| {
            typed
                .local
                .and_local_timezone(FixedOffset::east_opt(seconds)?)
                .single()
        };
        if let Some(seconds) = typed.offset {
            return Timestamp::within_range(with_offset(seconds)?);
        }
        let as_if_utc = jiff::Timestamp::from_second(typed.local.and_utc().timestamp()).ok()?;
        let offset = match self
            .0
            .to_ambiguous_timestamp(jiff::tz::Offset::UTC.to_datetime(as_if_utc))
            .offset()
        {
            jiff::tz::AmbiguousOffset::Unambiguous { offset } => offset,
            jiff::tz::AmbiguousOffset::Gap { before, .. }
            | jiff::tz::AmbiguousOffset::Fold { before, .. } => before,
        };
        self.convert(with_offset(offset.seconds())?)
    }

    /// The same instant as this zone's clocks show it.
    pub(crate) fn localize(&self, time: Timestamp) -> Timestamp {
        self.convert(time.0).unwrap_or(time)
    }

    fn convert(&self, time: DateTime<FixedOffset>) -> Option<Timestamp> {
        let seconds = self
            .0
            .to_offset(jiff::Timestamp::from_second(time.timestamp()).ok()?)
            .seconds();
        // Offsets from before standard time have seconds, which RFC 3339 cannot write.
        Timestamp::within_range(time.with_timezone(&FixedOffset::east_opt(seconds / 60 * 60)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_zone(zone: &str, text: &str) -> String {
        Zone::named(zone)
            .unwrap()
            .resolve(TypedDate::parse(text).unwrap())
            .unwrap()
            .to_string()
    }

    #[test]
    fn a_skipped_time_moves_forward_and_a_repeated_one_is_the_first() {
        assert_eq!(
            in_zone("Europe/Berlin", "2024-03-31 02:30"),
            "2024-03-31T03:30:00+02:00"
        );
        assert_eq!(
            in_zone("Europe/Berlin", "2024-10-27 02:30"),
            "2024-10-27T02:30:00+02:00"
        );
    }

    #[test]
    fn an_offset_in_the_text_wins_over_the_zone() {
        assert_eq!(
            in_zone("Asia/Tokyo", "2024-01-01 10:00 -0500"),
            "2024-01-01T10:00:00-05:00"
        );
        assert_eq!(in_zone("+05:30", "2024-01-01"), "2024-01-01T00:00:00+05:30");
    }

    #[test]
    fn what_xml_schema_cannot_hold_is_written_another_way() {
        assert_eq!(
            in_zone("UTC", "2024-01-01T23:00:00+23:00"),
            "2024-01-01T00:00:00Z"
        );
        assert_eq!(
            "2016-12-31T23:59:60Z"
                .parse::<Timestamp>()
                .unwrap()
                .to_string(),
            "2016-12-31T23:59:59Z"
        );
        assert_eq!(
            in_zone("Europe/Berlin", "1890-01-01 12:00"),
            "1890-01-01T11:59:32+00:53"
        );
    }
}
