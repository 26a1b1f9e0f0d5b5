//! What may stand in `atom:id`: an IRI, in its scheme's syntax if that is `tag:` or `urn:`.

use super::address::check_absolute;
use crate::syntax::checked::{InvalidValue, Rule, checked_string};

static TAG: Rule = Rule {
    code: "bad-tag-uri",
    expected: "a valid `tag:` URI",
    help: "write it as tag:example.org,2024-03-01:name, in ASCII and without a port",
    section: "RFC 4151 section 2.1",
};
static URN: Rule = Rule {
    code: "bad-urn",
    expected: "a valid URN",
    help: "write it as urn:namespace:name, in ASCII, \
           with only letters, digits and hyphens in the namespace",
    section: "RFC 8141 section 2",
};
static UUID: Rule = Rule {
    code: "bad-uuid",
    expected: "a valid `urn:uuid:`",
    help: "a UUID has groups of 8, 4, 4, 4 and 12 hexadecimal digits",
    section: "RFC 4122 section 3",
};

checked_string! {
    /// The permanent identifier of a feed or an entry. Ids are compared character by character.
    Id, check
}

impl Id {
    /// An id that subscribers already hold, which must be kept whatever its form.
    pub(crate) fn verbatim(text: impl Into<String>) -> Self {
        Self(text.into())
    }
}

fn check(text: &str) -> Result<(), InvalidValue> {
    check_absolute(text)?;
    let (scheme, rest) = text.split_once(':').unwrap_or_default();
    if scheme.eq_ignore_ascii_case("tag") {
        return TAG.demand(text.is_ascii() && is_tag(rest), text);
    }
    if !scheme.eq_ignore_ascii_case("urn") {
        return Ok(());
    }
    let (namespace, name) = rest.split_once(':').unwrap_or_default();
    if namespace.eq_ignore_ascii_case("uuid") {
        let uuid = name.split(['#', '?']).next().unwrap_or(name);
        return UUID.demand(
            uuid.len() == 36 && uuid::Uuid::try_parse(uuid).is_ok(),
            text,
        );
    }
    URN.demand(
        text.is_ascii() && is_label(namespace) && namespace.len() <= 32 && !name.is_empty(),
        text,
    )
}

fn is_tag(rest: &str) -> bool {
    let Some((authority, date)) = rest
        .split_once(':')
        .and_then(|(entity, _)| entity.split_once(','))
    else {
        return false;
    };
    let host = match authority.split_once('@') {
        Some((user, host))
            if !user.is_empty()
                && user
                    .bytes()
                    .all(|byte| byte.is_ascii_alphanumeric() || b"-._".contains(&byte)) =>
        {
            host
        }
        _ => authority,
    };
    let number = |digits: &str, length| {
        if digits.len() != length || digits.starts_with('+') {
            return None;
        }
        digits.parse::<u16>().ok()
    };
    let mut parts = date.split('-');
    let year = parts.next().and_then(|digits| number(digits, 4));
    let mut next = || parts.next().map_or(Some(1), |digits| number(digits, 2));
    let real_day = match (year, next(), next()) {
        (Some(year), Some(month), Some(day)) => {
            crate::syntax::date::is_calendar_day(year.into(), month.into(), day.into())
        }
        _ => false,
    };
    is_dns_name(host) && real_day && parts.next().is_none()
}

pub(crate) fn is_dns_name(host: &str) -> bool {
    host.split('.').all(is_label)
}

fn is_label(label: &str) -> bool {
    let inner_hyphens = !label.starts_with('-') && !label.ends_with('-');
    !label.is_empty()
        && inner_hyphens
        && label
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
}
