//! An instant, as RFC 3339 writes it.

use std::{cmp::Ordering, fmt, str::FromStr, time::SystemTime};

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, Timelike, format::StrftimeItems};

use crate::syntax::checked::{InvalidValue, Rule};

static RFC_3339: Rule = Rule {
    code: "bad-date",
    expected: "an RFC 3339 date and time",
    help: "write it as 2024-03-01T10:00:00Z or 2024-03-01T11:00:00+01:00",
    section: "RFC 4287 section 3.3",
};

/// An instant, with the offset from UTC that it was written in.
///
/// It parses from and displays as RFC 3339. Two timestamps are equal if they name the same instant.
/// It converts to and from [`SystemTime`].
#[derive(Debug, Clone, Copy)]
pub struct Timestamp(pub(super) DateTime<FixedOffset>);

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
    pub(super) fn within_range(time: DateTime<FixedOffset>) -> Option<Self> {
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
    pub(super) fn without_leap_second(self) -> DateTime<FixedOffset> {
        self.0
            .with_nanosecond(self.0.nanosecond() % 1_000_000_000)
            .unwrap_or(self.0)
    }

    #[cfg(feature = "atom_syndication")]
    pub(crate) fn to_chrono(self) -> DateTime<FixedOffset> {
        self.without_leap_second()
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
        if !strict {
            return Err(RFC_3339.broken_by(text));
        }
        let time = DateTime::parse_from_rfc3339(text).ok();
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
