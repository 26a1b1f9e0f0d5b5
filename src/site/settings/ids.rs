//! The `[ids]` table.

use crate::diagnostic::Findings;
use crate::syntax::data::Node;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum IdScheme {
    #[default]
    Tag,
    Uuid,
}

/// How new ids are made.
#[derive(Debug, Default)]
pub(crate) struct IdSettings {
    pub scheme: IdScheme,
}

impl IdSettings {
    pub(super) fn read(table: Node<'_>, findings: &mut Findings) -> Self {
        const SCHEMES: [(&str, IdScheme); 2] = [("tag", IdScheme::Tag), ("uuid", IdScheme::Uuid)];
        table.check_keys(&["scheme"], findings);
        let scheme = table
            .get("scheme")
            .and_then(|node| findings.keep(node.choice(&SCHEMES)));
        Self {
            scheme: scheme.unwrap_or_default(),
        }
    }
}
