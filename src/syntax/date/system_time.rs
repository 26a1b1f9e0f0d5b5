//! Conversions between a [`Timestamp`] and the standard library's clock.

use std::time::{Duration, SystemTime};

use chrono::{DateTime, TimeDelta};

use super::timestamp::Timestamp;
use crate::syntax::checked::{InvalidValue, Rule};

static RANGE: Rule = Rule {
    code: "bad-date",
    expected: "a time in the years 1 to 9999",
    help: "check the clock, or the file that the time is from",
    section: "RFC 3339 section 5.6",
};
/// From the start of 1601, before which Windows has no time, to that of 1970.
const WINDOWS_PAST: Duration = Duration::from_secs(11_644_473_600);

/// The same instant in UTC. It fails outside the years 1 to 9999.
impl TryFrom<SystemTime> for Timestamp {
    type Error = InvalidValue;

    fn try_from(time: SystemTime) -> Result<Self, InvalidValue> {
        let since_1970 = match time.duration_since(SystemTime::UNIX_EPOCH) {
            Ok(after) => TimeDelta::from_std(after),
            Err(before) => TimeDelta::from_std(before.duration()).map(|delta| -delta),
        };
        since_1970
            .ok()
            .and_then(|delta| DateTime::UNIX_EPOCH.checked_add_signed(delta))
            .and_then(|time| Self::within_range(time.fixed_offset()))
            .ok_or_else(|| RANGE.broken_by(&format!("{time:?}")))
    }
}

/// The same instant. Where the system has no time before 1601, an earlier one becomes that.
impl From<Timestamp> for SystemTime {
    fn from(time: Timestamp) -> Self {
        let since_1970 = time.without_leap_second().to_utc() - DateTime::UNIX_EPOCH;
        let distance = since_1970.abs().to_std().unwrap_or_default();
        if since_1970 >= TimeDelta::zero() {
            return Self::UNIX_EPOCH + distance;
        }
        let earlier = Self::UNIX_EPOCH.checked_sub(distance);
        earlier.unwrap_or_else(|| Self::UNIX_EPOCH - WINDOWS_PAST)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_instant_is_kept_on_both_sides_of_1970() {
        let span = Duration::from_millis(1500);
        for (time, text) in [
            (SystemTime::UNIX_EPOCH + span, "1970-01-01T01:00:01.5+01:00"),
            (SystemTime::UNIX_EPOCH - span, "1969-12-31T23:59:58.5Z"),
        ] {
            let timestamp: Timestamp = text.parse().unwrap();
            assert_eq!(Timestamp::try_from(time), Ok(timestamp));
            assert_eq!(SystemTime::from(timestamp), time);
        }
    }

    #[test]
    fn a_time_after_9999_is_refused() {
        let last: Timestamp = "9999-12-31T23:59:59Z".parse().unwrap();
        assert_eq!(Timestamp::try_from(SystemTime::from(last)), Ok(last));
        assert!(Timestamp::try_from(SystemTime::from(last) + Duration::from_secs(1)).is_err());
    }
}
