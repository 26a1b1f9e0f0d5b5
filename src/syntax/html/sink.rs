//! The sink through which html5ever builds a [`Tree`].

use std::borrow::Cow;
use std::cell::{Cell, Ref, RefCell};

use ego_tree::{NodeId, NodeRef};
use html5ever::tendril::StrTendril;
use html5ever::tree_builder::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::{Attribute, QualName, local_name, ns};

use super::tree::{Element, Node, Tree, edit, element};

/// Room for nodes is made ahead, so that few trees are moved as they grow. Highlighted code, which
/// has the most nodes, has about one for so many bytes.
const BYTES_PER_NODE: usize = 24;
const FEW_NODES: usize = 16;
const MANY_NODES: usize = 8192;

pub(super) struct Sink {
    pub tree: RefCell<Tree>,
    has_errors: Cell<bool>,
    /// Answers the builder if it asks for the name of what is no element.
    no_name: RefCell<QualName>,
}

impl Sink {
    pub(super) fn for_markup(markup: &str) -> Self {
        let nodes = (markup.len() / BYTES_PER_NODE).clamp(FEW_NODES, MANY_NODES);
        Self {
            tree: RefCell::new(Tree::with_capacity(Node::Root, nodes)),
            has_errors: Cell::new(false),
            no_name: RefCell::new(QualName::new(None, ns!(), local_name!(""))),
        }
    }

    fn orphan(&self, node: Node) -> NodeId {
        self.tree.borrow_mut().orphan(node).id()
    }

    /// The node to insert after `previous`, or none if it was text and has joined that.
    fn prepare(&self, child: NodeOrText<NodeId>, previous: Option<NodeId>) -> Option<NodeId> {
        let text = match child {
            NodeOrText::AppendNode(id) => return Some(id),
            NodeOrText::AppendText(text) => text,
        };
        let mut tree = self.tree.borrow_mut();
        if let Some(mut previous) = previous.and_then(|id| tree.get_mut(id))
            && let Node::Text(earlier) = previous.value()
        {
            earlier.push_tendril(&text);
            return None;
        }
        Some(tree.orphan(Node::Text(text)).id())
    }

    /// A node's parent, child or sibling.
    fn relative(
        &self,
        id: NodeId,
        step: impl Fn(NodeRef<'_, Node>) -> Option<NodeRef<'_, Node>>,
    ) -> Option<NodeId> {
        Some(step(self.tree.borrow().get(id)?)?.id())
    }
}

impl TreeSink for Sink {
    type Handle = NodeId;
    /// Also whether any tag was misplaced.
    type Output = (Tree, bool);
    type ElemName<'a> = Ref<'a, QualName>;

    fn finish(self) -> Self::Output {
        (self.tree.into_inner(), self.has_errors.get())
    }

    fn parse_error(&self, _: Cow<'static, str>) {
        self.has_errors.set(true);
    }

    fn get_document(&self) -> NodeId {
        self.tree.borrow().root().id()
    }

    fn elem_name<'a>(&'a self, target: &'a NodeId) -> Ref<'a, QualName> {
        Ref::filter_map(self.tree.borrow(), |tree| {
            Some(&element(tree.get(*target)?)?.name)
        })
        .unwrap_or_else(|_| self.no_name.borrow())
    }

    fn create_element(
        &self,
        name: QualName,
        mut attributes: Vec<Attribute>,
        _: ElementFlags,
    ) -> NodeId {
        // The builder splits `xlink:href`. Here a name is kept as it is written.
        for Attribute { name, .. } in &mut attributes {
            if let Some(prefix) = name.prefix.take().filter(|prefix| !prefix.is_empty()) {
                name.local = [&*prefix, ":", &name.local].concat().into();
            }
        }
        self.orphan(Node::Element(Element { name, attributes }))
    }

    fn create_comment(&self, text: StrTendril) -> NodeId {
        self.orphan(Node::Comment(text))
    }

    fn create_pi(&self, _: StrTendril, data: StrTendril) -> NodeId {
        self.orphan(Node::Comment(data))
    }

    fn append(&self, parent: &NodeId, child: NodeOrText<NodeId>) {
        let last = self.relative(*parent, |node| node.last_child());
        if let Some(child) = self.prepare(child, last)
            && let Some(mut parent) = self.tree.borrow_mut().get_mut(*parent)
        {
            parent.append_id(child);
        }
    }

    fn append_before_sibling(&self, sibling: &NodeId, child: NodeOrText<NodeId>) {
        let previous = self.relative(*sibling, |node| node.prev_sibling());
        if let Some(child) = self.prepare(child, previous) {
            self.remove_from_parent(&child);
            if let Some(mut sibling) = self.tree.borrow_mut().get_mut(*sibling)
                && sibling.parent().is_some()
            {
                sibling.insert_id_before(child);
            }
        }
    }

    fn append_based_on_parent_node(
        &self,
        table: &NodeId,
        above_table: &NodeId,
        child: NodeOrText<NodeId>,
    ) {
        if self.relative(*table, |node| node.parent()).is_some() {
            self.append_before_sibling(table, child);
        } else {
            self.append(above_table, child);
        }
    }

    fn remove_from_parent(&self, target: &NodeId) {
        if let Some(mut node) = self.tree.borrow_mut().get_mut(*target) {
            node.detach();
        }
    }

    fn reparent_children(&self, node: &NodeId, new_parent: &NodeId) {
        if let Some(mut parent) = self.tree.borrow_mut().get_mut(*new_parent) {
            parent.reparent_from_id_append(*node);
        }
    }

    fn get_template_contents(&self, target: &NodeId) -> NodeId {
        *target
    }

    fn same_node(&self, one: &NodeId, other: &NodeId) -> bool {
        one == other
    }

    fn allow_declarative_shadow_roots(&self, _: &NodeId) -> bool {
        false
    }

    /// For a `<body>` tag that comes after the body has begun.
    fn add_attrs_if_missing(&self, target: &NodeId, mut attributes: Vec<Attribute>) {
        edit(&mut self.tree.borrow_mut(), *target, |element| {
            attributes.retain(|new| element.attribute(&new.name.local).is_none());
            element.attributes.append(&mut attributes);
        });
    }

    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}
    fn set_quirks_mode(&self, _: QuirksMode) {}
}
