//! A body on its way from either source to the feed: one tree, and what was removed from it.

use std::collections::HashSet;

use super::removal::{Reason, Removal};
use crate::syntax::html::tree::{self, Node, NodeId, Ref, Tree};
use crate::syntax::html::{self, Cause, Losses, Unshown};

pub(super) struct BodyTree {
    /// The children of its root are the body. A page is whole in there until [`Self::narrow_to`].
    pub tree: Tree,
    pub losses: Losses,
    /// The element of the page that held the post.
    container: Option<NodeId>,
    /// The nodes that must not be removed on a guess, with their descendants.
    kept: HashSet<NodeId>,
    /// The ancestors of the kept nodes.
    around_kept: HashSet<NodeId>,
    removed: Vec<Removed>,
    unshown: Vec<Unshown>,
}

struct Removed {
    id: NodeId,
    parent: NodeId,
    reason: Reason,
}

impl BodyTree {
    /// The caller must [`Self::reveal`] it before anything is rewritten.
    pub(super) fn new(tree: Tree) -> Self {
        Self {
            tree,
            losses: Losses::default(),
            container: None,
            kept: HashSet::new(),
            around_kept: HashSet::new(),
            removed: Vec::new(),
            unshown: Vec::new(),
        }
    }

    /// Parses `markup` and removes what a visitor would not see.
    pub(super) fn of_markup(markup: &str, sanitize: bool) -> Self {
        let mut losses = Losses::default();
        let mut body = Self::new(html::parse_fragment(markup, &mut losses));
        body.losses = losses;
        body.reveal(sanitize);
        body.report_hidden(|_| true);
        body
    }

    /// Takes out what is hidden.
    pub(super) fn reveal(&mut self, sanitize: bool) {
        self.unshown = html::reveal(&mut self.tree, sanitize, &mut self.losses);
        let removed = self.unshown.iter().map(|part| Removed {
            id: part.id,
            parent: part.parent,
            reason: match part.cause {
                Cause::Hidden { .. } => Reason::Hidden,
                Cause::ForScreenReaders => Reason::ScreenReader,
                Cause::Double => Reason::Double,
            },
        });
        self.removed.extend(removed);
    }

    /// Records a note for each hidden part of the body that `is_wanted` accepts.
    pub(super) fn report_hidden(&mut self, is_wanted: impl Fn(Ref<'_>) -> bool) {
        for part in &self.unshown {
            if self.is_in_body(part.parent) && self.tree.get(part.id).is_some_and(&is_wanted) {
                part.report(&self.tree, &mut self.losses);
            }
        }
    }

    pub(super) fn is_in_body(&self, id: NodeId) -> bool {
        let node = self.tree.get(id);
        let top = node.map(|node| node.ancestors().last().unwrap_or(node));
        Some(id) == self.container || top == Some(self.tree.root())
    }

    /// Whether this is the post's element on the page, or an ancestor of that.
    pub(super) fn came_from(&self, id: NodeId) -> bool {
        let container = self
            .container
            .and_then(|container| self.tree.get(container));
        container.is_some_and(|node| node.id() == id || node.ancestors().any(|up| up.id() == id))
    }

    /// Makes the children of `container` the body. Kept nodes from elsewhere on the page go before
    /// or after them.
    pub(super) fn narrow_to(&mut self, container: NodeId) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        if !self.kept.is_empty() {
            let mut side = &mut before;
            let around = self.tree.get(container).into_iter();
            let around: Vec<_> = around.flat_map(|node| node.ancestors()).collect();
            for id in tree::outermost(&self.tree, |node, _| {
                node.id() == container || (self.is_kept(node.id()) && !around.contains(&node))
            }) {
                if id == container {
                    side = &mut after;
                } else {
                    side.push(id);
                }
            }
        }
        if container == self.tree.root().id() {
            return;
        }
        let page = self.tree.root().id();
        self.tree.orphan(Node::Root).reparent_from_id_append(page);
        let mut root = self.tree.root_mut();
        root.reparent_from_id_append(container);
        for id in before.into_iter().rev() {
            root.prepend_id(id);
        }
        for id in after {
            root.append_id(id);
        }
        self.container = Some(container);
    }

    /// The rest of the page, with its head and its scripts. A body from the Markdown has none.
    pub(super) fn page(&self) -> Option<Ref<'_>> {
        self.tree.get(self.container?)?.ancestors().last()
    }

    /// Protects a node and its descendants from being removed on a guess.
    pub(super) fn keep(&mut self, id: NodeId) {
        if let Some(node) = self.tree.get(id).filter(|_| !self.kept.contains(&id)) {
            self.kept.extend(node.descendants().map(|inner| inner.id()));
            let around = node.ancestors().map(|outer| outer.id());
            self.around_kept.extend(around);
        }
    }

    pub(super) fn is_kept(&self, id: NodeId) -> bool {
        self.kept.contains(&id)
    }

    /// Removes a node, if it is still there. A kept node stays if the reason is only a guess.
    pub(super) fn remove(&mut self, id: NodeId, reason: Reason) {
        let Some((node, parent)) = self
            .tree
            .get(id)
            .and_then(|node| Some((node, node.parent()?)))
        else {
            return;
        };
        if reason.is_a_guess() && self.is_kept(id) {
            return;
        }
        if reason.is_a_guess() && self.around_kept.contains(&id) {
            let children: Vec<NodeId> = node.children().map(|child| child.id()).collect();
            return children.into_iter().for_each(|id| self.remove(id, reason));
        }
        let parent = parent.id();
        self.removed.push(Removed { id, parent, reason });
        tree::detach(&mut self.tree, [id]);
    }

    /// What was taken out for one of `reasons`, anywhere on the page.
    pub(super) fn removed_as(&self, reasons: &[Reason]) -> impl Iterator<Item = Ref<'_>> {
        let removed = self.removed.iter();
        let wanted = removed.filter(|removed| reasons.contains(&removed.reason));
        wanted.filter_map(|removed| self.tree.get(removed.id))
    }

    /// Lists what was removed from the post's element, and the scripts and styles that will not be
    /// written.
    pub(super) fn removals(&self, sanitize: bool) -> Vec<Removal> {
        let root = self.tree.root();
        let mut all: Vec<_> = (self.removed.iter())
            .filter(|removed| self.is_in_body(removed.parent))
            .map(|removed| (removed.id, removed.parent, removed.reason))
            .collect();
        for (node, element) in tree::elements(root) {
            if sanitize && matches!(element.name(), "script" | "style") {
                all.extend((node.parent()).map(|parent| (node.id(), parent.id(), Reason::Active)));
            }
        }
        // Nodes are numbered as the page has them.
        all.sort_by_key(|(id, ..)| *id);
        let describe = |(id, parent, reason)| {
            let parent = self
                .container
                .filter(|_| parent == root.id())
                .unwrap_or(parent);
            let node = self.tree.get(id)?;
            let is_blank = tree::element(node).is_none() && !tree::has_words(node);
            let parent = self.tree.get(parent).filter(|_| !is_blank)?;
            Some(Removal::new(node, parent, reason))
        };
        all.into_iter().filter_map(describe).collect()
    }
}
