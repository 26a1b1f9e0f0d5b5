//! Time zones.

use chrono::{DateTime, FixedOffset};

use super::offsets;
use super::timestamp::Timestamp;
use super::typed::TypedDate;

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
        match offsets::numeric(name) {
            Some((seconds, "")) => Self::fixed(seconds),
            _ => offsets::rules_of(name).map(Self),
        }
    }

    /// The instant that `typed` means here.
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
        self.convert(with_offset(offsets::at_local_time(&self.0, typed.local)?)?)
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
