//! Dates as the names of files and folders hold them.

use std::ops::Range;

use super::offsets::split_digits;
use super::timestamp::Timestamp;
use super::typed::TypedDate;
use crate::diagnostic::Diagnostic;

/// A date at the start of a name in a path: `2024-03-01-x`, `2024/03/01/x` or `20240301_x`.
#[derive(Debug, Clone)]
pub(crate) struct NamedDate {
    /// Where it stands in the path.
    pub span: Range<usize>,
}

impl NamedDate {
    /// The one nearest to the end of `path`. It may name a day that does not exist.
    pub(crate) fn find(path: &str) -> Option<Self> {
        let starts = path.rmatch_indices('/').map(|(at, _)| at + 1).chain([0]);
        starts
            .filter_map(|start| {
                Some(Self {
                    span: start..start + date_length(&path[start..])?,
                })
            })
            .next()
    }

    pub(crate) fn parse(&self, path: &str) -> Result<TypedDate, Diagnostic> {
        TypedDate::parse(&path[self.span.clone()])
    }

    /// `name` without the date that it starts with, unless nothing else is left.
    pub(crate) fn strip(name: &str) -> &str {
        let rest =
            date_length(name).map(|length| name[length..].trim_start_matches(['-', '_', ' ', '.']));
        rest.filter(|rest| !rest.is_empty()).unwrap_or(name)
    }
}

fn date_length(name: &str) -> Option<usize> {
    let (year, mut rest) = split_digits(name);
    // Eight digits may be any number, so they count only if they are a likely day.
    let compact =
        year.len() == 8 && matches!(&year[..2], "19" | "20") && TypedDate::parse(year).is_ok();
    if !compact {
        for _month_then_day in 0..2 {
            let (digits, after) = split_digits(rest.strip_prefix(['-', '/', '_', '.'])?);
            rest = (year.len() == 4 && matches!(digits.len(), 1 | 2)).then_some(after)?;
        }
    }
    // Zola allows a whole RFC 3339 time.
    let day_end = name.len() - rest.len();
    let mut ends = [
        day_end + "T00:00:00+00:00".len(),
        day_end + "T00:00:00Z".len(),
    ]
    .into_iter();
    let timed = ends.find(|&end| {
        name.get(..end)
            .is_some_and(|time| time.parse::<Timestamp>().is_ok())
    });
    timed.or_else(|| (!rest.starts_with(char::is_alphanumeric)).then_some(day_end))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_gives_its_innermost_date() {
        let found = |path: &'static str| NamedDate::find(path).map(|date| &path[date.span]);
        assert_eq!(found("2020-01-01/2024-3-1-x.md"), Some("2024-3-1"));
        assert_eq!(found("blog/2024/03/01/x/index.md"), Some("2024/03/01"));
        assert_eq!(
            found("2024-03-01T10:00:00Z_x.md"),
            Some("2024-03-01T10:00:00Z")
        );
        assert_eq!(found("20240301_x.md"), Some("20240301"));
        assert_eq!(found("2024-in-review.md"), None);
        assert_eq!(found("2024/03/3d-printing.md"), None);
        assert_eq!(found("12345678.md"), None);
    }
}
