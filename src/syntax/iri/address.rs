//! Addresses whose syntax has been checked.

use iri_string::types::{IriReferenceStr, IriStr};

use super::resolve::resolve;
use crate::syntax::checked::{InvalidValue, Rule, checked_string};

static ABSOLUTE: Rule = Rule {
    code: "bad-iri",
    expected: "an absolute IRI",
    help: "start it with a scheme, as in https://example.org/x, \
           and percent-encode spaces and brackets",
    section: "RFC 3987 section 2.2",
};
static REFERENCE: Rule = Rule {
    code: "bad-iri",
    expected: "an IRI reference",
    help: "remove or percent-encode spaces, quotes, brackets and a lone %",
    section: "RFC 3987 section 2.2",
};

checked_string! {
    /// An absolute IRI, such as a category's scheme.
    Iri, check_absolute
}

checked_string! {
    /// An address: an IRI, or a reference relative to `xml:base`.
    IriRef, |text: &str| REFERENCE.demand(IriReferenceStr::new(text).is_ok(), text)
}

pub(super) fn check_absolute(text: &str) -> Result<(), InvalidValue> {
    ABSOLUTE.demand(IriStr::new(text).is_ok(), text)
}

impl IriRef {
    /// For an address that was put together from escaped parts.
    pub(super) fn from_escaped(address: String) -> Self {
        Self(address)
    }

    /// `reference` as a browser on this page would follow it.
    pub(crate) fn join(&self, reference: &str) -> Result<Self, InvalidValue> {
        resolve(&self.0, reference)
            .parse()
            .map_err(|_| REFERENCE.broken_by(reference))
    }
}
