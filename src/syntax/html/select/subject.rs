//! An element of our tree as `selectors` wants to see it. It has no states and no shadow trees.

use html5ever::Namespace;
use scraper::selector::{CssLocalName, CssString, NonTSPseudoClass, PseudoElement, Simple};
use selectors::OpaqueElement;
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::bloom::BloomFilter;
use selectors::matching::{ElementSelectorFlags, MatchingContext};

use crate::syntax::html::tree::{self, Element, Node, Ref};
use crate::syntax::html::vocabulary::Space;

#[derive(Debug, Clone, Copy)]
pub(super) struct Subject<'a> {
    pub node: Ref<'a>,
    element: &'a Element,
}

impl<'a> Subject<'a> {
    pub(super) fn of(node: Ref<'a>) -> Option<Self> {
        let element = tree::element(node)?;
        Some(Self { node, element })
    }
}

#[rustfmt::skip]
impl selectors::Element for Subject<'_> {
    type Impl = Simple;

    fn opaque(&self) -> OpaqueElement { OpaqueElement::new(self.element) }
    fn parent_element(&self) -> Option<Self> { Self::of(self.node.parent()?) }
    fn prev_sibling_element(&self) -> Option<Self> { self.node.prev_siblings().find_map(Self::of) }
    fn next_sibling_element(&self) -> Option<Self> { self.node.next_siblings().find_map(Self::of) }
    fn first_element_child(&self) -> Option<Self> { self.node.children().find_map(Self::of) }
    fn is_root(&self) -> bool { self.parent_element().is_none() }
    fn is_same_type(&self, other: &Self) -> bool { self.element.name == other.element.name }
    fn is_html_element_in_html_document(&self) -> bool { self.element.space() == Space::Html }
    fn has_local_name(&self, name: &CssLocalName) -> bool { self.element.name.local == name.0 }
    fn has_namespace(&self, namespace: &Namespace) -> bool { self.element.name.ns == *namespace }

    fn is_empty(&self) -> bool {
        self.node.children().all(|child| matches!(child.value(), Node::Comment(_)))
    }

    fn has_id(&self, id: &CssLocalName, case: CaseSensitivity) -> bool {
        self.element.attribute("id").is_some_and(|own| case.eq(own.as_bytes(), id.0.as_bytes()))
    }

    fn has_class(&self, class: &CssLocalName, case: CaseSensitivity) -> bool {
        self.element.classes().any(|own| case.eq(own.as_bytes(), class.0.as_bytes()))
    }

    fn attr_matches(
        &self,
        _: &NamespaceConstraint<&Namespace>,
        name: &CssLocalName,
        test: &AttrSelectorOperation<&CssString>,
    ) -> bool {
        self.element.attribute(&name.0).is_some_and(|value| test.eval_str(value))
    }

    fn match_non_ts_pseudo_class(&self, _: &NonTSPseudoClass, _: &mut MatchingContext<Simple>) -> bool { false }
    fn match_pseudo_element(&self, _: &PseudoElement, _: &mut MatchingContext<Simple>) -> bool { false }
    fn parent_node_is_shadow_root(&self) -> bool { false }
    fn containing_shadow_host(&self) -> Option<Self> { None }
    fn is_pseudo_element(&self) -> bool { false }
    fn is_link(&self) -> bool { false }
    fn is_html_slot_element(&self) -> bool { false }
    fn is_part(&self, _: &CssLocalName) -> bool { false }
    fn imported_part(&self, _: &CssLocalName) -> Option<CssLocalName> { None }
    fn has_custom_state(&self, _: &CssLocalName) -> bool { false }
    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}
    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool { false }
}
