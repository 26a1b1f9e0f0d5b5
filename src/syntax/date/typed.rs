//! Dates as people type them.
//!
//! Month names are English. Nothing is guessed: a spelling with two readings is refused.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use super::offsets::{self, split_digits};
use super::timestamp::Timestamp;
use crate::diagnostic::{Diagnostic, quoted};

/// A wall-clock time, and its offset from UTC in seconds if one was written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TypedDate {
    pub(super) local: NaiveDateTime,
    pub(super) offset: Option<i32>,
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

#[derive(Debug, PartialEq, Eq)]
enum Refusal {
    Unreadable,
    Ambiguous,
}

impl TypedDate {
    /// Whether it names one instant, in whatever zone it is read.
    pub(crate) fn has_offset(self) -> bool {
        self.offset.is_some()
    }

    /// Reads `4/9/2024 10:00` as a day in April.
    pub(crate) fn parse_month_first(text: &str) -> Option<Self> {
        let separators = ['/', '-', ' '];
        let (month, rest) = split_digits(text.trim());
        let (day, rest) = split_digits(rest.strip_prefix(separators)?);
        let (year, rest) = split_digits(rest.strip_prefix(separators)?);
        if year.len() != 4 {
            return None;
        }
        read(&format!("{year}-{month}-{day}{rest}")).ok()
    }

    pub(crate) fn parse(text: &str) -> Result<Self, Diagnostic> {
        read(text).map_err(|refusal| match refusal {
            Refusal::Unreadable => {
                Diagnostic::error("bad-date", format!("{} is not a date", quoted(text))).with_help(
                    "write year, month and day, as in 2024-03-01 or 2024-03-01 10:00 +01:00",
                )
            }
            Refusal::Ambiguous => Diagnostic::error(
                "ambiguous-date",
                format!(
                    "{} is ambiguous: it can be read as more than one day",
                    quoted(text)
                ),
            )
            .with_help("write the full year first, then month and day, as in 2024-03-01"),
        })
    }
}

fn read(text: &str) -> Result<TypedDate, Refusal> {
    if let Ok(time) = text.parse().map(Timestamp::without_leap_second) {
        return Ok(TypedDate {
            local: time.naive_local(),
            offset: Some(time.offset().local_minus_utc()),
        });
    }
    let lower = text.trim().to_lowercase().replace('\u{2212}', "-");
    if lower.len() > 100 {
        return Err(Refusal::Unreadable);
    }
    if let Some(unix) = unix_time(&lower) {
        return Ok(unix);
    }
    let lower = with_separators(lower);
    let Some((before, inside)) = zone_in_brackets(&lower) else {
        return day_and_time(&lower);
    };
    let mut typed = day_and_time(before)?;
    // After an offset, as JavaScript writes it, the name says nothing more.
    let is_weekday = WEEKDAYS.iter().any(|day| inside.starts_with(&day[..3]));
    if typed.offset.is_none() && !is_weekday {
        typed.offset = Some(offsets::in_brackets(inside, typed.local).ok_or(Refusal::Unreadable)?);
    }
    Ok(typed)
}

/// The text before brackets that follow a time of day, and the text from there on.
fn zone_in_brackets(text: &str) -> Option<(&str, &str)> {
    let (before, inside) = text.split_once(['(', '['])?;
    let before = before.trim_end();
    clock_start(before).map(|_| (before, inside))
}

fn day_and_time(lower: &str) -> Result<TypedDate, Refusal> {
    let Some(start) = clock_start(lower) else {
        let (day, offset) = match lower.strip_suffix('z') {
            Some(day) => (day, Some(0)),
            None => (lower, None),
        };
        return Ok(TypedDate {
            local: calendar_day(day)?.and_time(NaiveTime::MIN),
            offset,
        });
    };
    let (time, rest) = clock(&lower[start..]).ok_or(Refusal::Unreadable)?;
    // git prints the year between the time and the zone, and `date` after both.
    let (year, rest) = split_digits(rest.trim_start());
    let (offset, rest) = offsets::written(rest);
    let year = if year.len() == 4 && lower[..start].contains(year) {
        ""
    } else {
        year
    };
    let day = calendar_day(&format!("{} {year} {rest}", &lower[..start]))?;
    Ok(TypedDate {
        local: day
            .and_time(NaiveTime::MIN)
            .checked_add_signed(time)
            .ok_or(Refusal::Unreadable)?,
        offset,
    })
}

fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn unix_time(text: &str) -> Option<TypedDate> {
    let time = match text.len() {
        10 if all_digits(text) && !text.starts_with('2') => {
            DateTime::from_timestamp(text.parse().ok()?, 0)?
        }
        13 if all_digits(text) => DateTime::from_timestamp_millis(text.parse().ok()?)?,
        _ => return None,
    };
    Some(TypedDate {
        local: time.naive_utc(),
        offset: Some(0),
    })
}

/// Turns ISO 8601's basic form, `20240409t070500z`, into the usual one.
fn with_separators(mut text: String) -> String {
    if text.bytes().take_while(u8::is_ascii_digit).count() == 8 {
        if text.get(8..9) == Some("t") && text.get(9..15).is_some_and(all_digits) {
            text.insert(13, ':');
            text.insert(11, ':');
        }
        text.insert(6, '-');
        text.insert(4, '-');
    }
    text
}

fn clock_start(text: &str) -> Option<usize> {
    let hour_end = text.find(':').or_else(|| {
        let before = text
            .strip_suffix("am")
            .or_else(|| text.strip_suffix("pm"))?;
        Some(before.trim_end().len())
    })?;
    Some(
        text[..hour_end]
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .len(),
    )
}

/// The time since the day began.
fn clock(text: &str) -> Option<(TimeDelta, &str)> {
    let (hour, mut rest) = split_digits(text);
    let mut hour: u32 = hour.parse().ok()?;
    let mut parts = [0; 2];
    for part in &mut parts {
        if let Some((digits, after)) = rest.strip_prefix(':').map(split_digits) {
            (*part, rest) = (digits.parse().ok()?, after);
        }
    }
    let mut nanos = 0;
    if let Some((digits, after)) = rest.strip_prefix(['.', ',']).map(split_digits) {
        (nanos, rest) = (format!("{digits:0<9.9}").parse().ok()?, after);
    }
    for (mark, added) in [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)] {
        if let Some(after) = rest.trim_start().strip_prefix(mark) {
            if !(1..=12 + added).contains(&hour) || hour >= 24 {
                return None;
            }
            (hour, rest) = (hour % 12 + added, after);
        }
    }
    let [minute, second] = parts;
    let second = if second == 60 { 59 } else { second };
    match (hour, minute, second, nanos) {
        // ISO 8601's end of the day.
        (24, 0, 0, 0) => Some((TimeDelta::days(1), rest)),
        _ => Some((
            NaiveTime::from_hms_nano_opt(hour, minute, second, nanos)? - NaiveTime::MIN,
            rest,
        )),
    }
}

fn calendar_day(text: &str) -> Result<NaiveDate, Refusal> {
    let mut month_name = None;
    for word in text
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
    {
        let abbreviates = |name: &&str| word.len() >= 3 && name.starts_with(word);
        let filler = matches!(
            word,
            "t" | "at" | "of" | "st" | "nd" | "rd" | "th" | "年" | "月" | "日" | "년" | "월" | "일"
        );
        match (1..).zip(MONTHS).find(|(_, name)| abbreviates(name)) {
            Some((month, _)) if month_name.is_none() => month_name = Some(month),
            None if filler || WEEKDAYS.iter().any(abbreviates) => {}
            _ => return Err(Refusal::Unreadable),
        }
    }
    let number = |digits: &str| digits.parse::<u32>().map_err(|_| Refusal::Unreadable);
    let numbers: Vec<&str> = text
        .split(|c: char| !c.is_ascii_digit())
        .filter(|digits| !digits.is_empty())
        .collect();
    let (year, month, day) = match (month_name, numbers.as_slice()) {
        (Some(month), &[year, day] | &[day, year]) if year.len() == 4 => {
            (year, month, number(day)?)
        }
        (None, &[year, month, day]) if year.len() == 4 => (year, number(month)?, number(day)?),
        (None, &[first, second, year]) if year.len() == 4 => {
            let (first, second) = (number(first)?, number(second)?);
            // Wherever dots separate the parts, the day comes first.
            match (
                first > 12 || first == second || text.contains('.'),
                second > 12,
            ) {
                (_, true) => (year, first, second),
                (true, false) => (year, second, first),
                (false, false) => return Err(Refusal::Ambiguous),
            }
        }
        (Some(_), [_, _]) | (None, [_, _, _]) if numbers.iter().all(|digits| digits.len() <= 2) => {
            return Err(Refusal::Ambiguous);
        }
        _ => return Err(Refusal::Unreadable),
    };
    let year = year.parse().ok().filter(|&year| year > 0);
    year.and_then(|year| NaiveDate::from_ymd_opt(year, month, day))
        .ok_or(Refusal::Unreadable)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::date::Zone;

    #[test]
    fn every_spelling_gives_the_same_instant() {
        for spelling in [
            "2024-4-9 7:05",
            "2024.04.09 07:05",
            "20240409T070500Z",
            "2024-04-09 09:05:00 +0200 CEST",
            "2024-04-09T02:05-05",
            "April 9th, 2024 at 7:05 a.m.",
            "09-Apr-2024 07:05",
            "Tue Apr 9 03:05:00 EDT 2024",
            "Tue Apr 09 2024 09:05:00 GMT+0200 (Central European Summer Time)",
            "Tue Apr 9 09:05:00 2024 +0200",
            "2024-04-09 09:05:00 2024 +0200",
            "9.4.2024, 07:05",
            "2024年4月9日 07:05",
            "1712646300",
            "2024-04-09 08:05 BST",
            "2024-04-09 02:05 (EST)",
            "2024-04-09 3:05 am [edt]",
            "2024-04-09 15:05 (UTC+8)",
            "2024-04-09 12:35 (+05:30)",
            "2024-04-09T09:05:00[Europe/Berlin]",
            "2024-04-09T09:05:00+02:00[Europe/Berlin]",
            "2024-04-09 (Tue) 07:05",
            "2024-04-09 07:05 (Tuesday)",
            "2024-04-09 16:05 PM JST",
        ] {
            let time = Zone::UTC.resolve(read(spelling).expect(spelling)).unwrap();
            assert_eq!(time.unix_seconds(), 1_712_646_300, "{spelling}");
        }
    }

    #[test]
    fn the_end_of_a_day_is_the_start_of_the_next() {
        assert_eq!(
            read("2024-02-29 24:00:00 +0100"),
            Ok(read("2024-03-01T00:00:00+01:00").unwrap())
        );
    }

    #[test]
    fn slashes_are_read_only_where_one_reading_exists() {
        assert_eq!(read("25/04/2024"), read("2024-04-25"));
        assert_eq!(read("04/25/2024 5pm"), read("2024-04-25 17:00"));
        assert_eq!(read("04/04/2024"), read("2024-04-04"));
        for spelling in ["04/09/2024", "4-9-2024", "24-04-09", "9 Apr 24"] {
            assert_eq!(read(spelling), Err(Refusal::Ambiguous), "{spelling}");
        }
    }

    #[test]
    fn nothing_is_made_up_for_a_partial_or_impossible_date() {
        for spelling in [
            "",
            "2024",
            "April 2024",
            "2023-02-29",
            "2024-01-01 25:00",
            "2024-01-01 24:01",
            "2024-01-01 10:00 IST",
            "2024-01-01 10:00 (IST)",
            "2024-01-01 10:00 +99",
            "0000-01-01",
        ] {
            assert_eq!(read(spelling), Err(Refusal::Unreadable), "{spelling}");
        }
    }
}
