//! An element that was taken out because no visitor sees it.

use crate::syntax::html::losses::{Loss, Losses};
use crate::syntax::html::tree::{self, NodeId, Ref, Tree};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    Hidden {
        /// Completes "hidden by".
        by: &'static str,
        /// Finds the element in the source.
        clue: &'static str,
    },
    ForScreenReaders,
    /// A picture's placeholder, or its copy for browsers without scripts.
    Double,
}

pub(crate) struct Unshown {
    pub id: NodeId,
    /// Where it stood.
    pub parent: NodeId,
    pub cause: Cause,
}

impl Unshown {
    pub(super) fn new(node: Ref<'_>, cause: Cause) -> Self {
        Self {
            id: node.id(),
            parent: node.parent().unwrap_or(node).id(),
            cause,
        }
    }

    /// Records it, if it is hidden and has anything to show.
    pub(crate) fn report(&self, tree: &Tree, losses: &mut Losses) {
        if let Cause::Hidden { by, clue } = self.cause
            && let Some(node) = tree.get(self.id)
            && tree::has_content(node)
        {
            // A property's name may also be a word of the prose.
            let style = tree::element(node).and_then(|element| element.filled("style"));
            let own_style = style.filter(|text| text.contains(clue));
            losses.record(Loss::Hidden(by), own_style.unwrap_or(clue));
        }
    }
}
