//! The searches and edits that the parts of the translation share.

use crate::body::removal::Reason;
use crate::body::tree::BodyTree;
use crate::syntax::html::tree::{self, Element, Node, NodeId, Ref, Tree};
use crate::syntax::html::{self, Losses};

/// What `read` makes of each element, in the order of the text. The inside of code, drawings and
/// formulas is passed over, since classes mean something else there.
pub(super) fn gather<'a, T>(
    tree: &'a Tree,
    mut read: impl FnMut(Ref<'a>, &'a Element) -> Option<T>,
) -> Vec<T> {
    let (mut found, mut next) = (Vec::new(), tree.root().first_child());
    while let Some(node) = next {
        next = None;
        if let Some(element) = tree::element(node) {
            found.extend(read(node, element));
            if !matches!(element.name(), "pre" | "code" | "svg" | "math") {
                next = node.first_child();
            }
        }
        let mut outwards = std::iter::once(node).chain(node.ancestors());
        next = next.or_else(|| outwards.find_map(|node| node.next_sibling()));
    }
    found
}

/// The elements of the whole page, be they in the body or not.
pub(super) fn whole_page(body: &BodyTree) -> impl Iterator<Item = (Ref<'_>, &Element)> {
    let themes = body.removed_as(&[Reason::Title, Reason::Repeated, Reason::Theme]);
    let tops = body
        .page()
        .into_iter()
        .chain([body.tree.root()])
        .chain(themes);
    tops.flat_map(tree::elements)
}

/// The elements among `nodes`.
pub(super) fn elements<'a>(nodes: impl Iterator<Item = Ref<'a>>) -> impl Iterator<Item = Ref<'a>> {
    nodes.filter(|&node| tree::element(node).is_some())
}

/// The children that show something.
pub(super) fn shown_children(parent: Ref<'_>) -> impl Iterator<Item = Ref<'_>> {
    parent.children().filter(|&child| tree::has_content(child))
}

/// The parent, if it is an element that shows nothing but `node`.
pub(super) fn wrapper(node: Ref<'_>) -> Option<Ref<'_>> {
    let mut others = node.next_siblings().chain(node.prev_siblings());
    let parent = node
        .parent()
        .filter(|&parent| tree::element(parent).is_some());
    parent.filter(|_| !others.any(tree::has_content))
}

pub(super) fn attribute<'a>(node: Ref<'a>, name: &str) -> Option<&'a str> {
    tree::element(node)?.filled(name)
}

/// The words in `names`, which may be joined as in `code-title`, `codeTitle_x1` or `code__title`.
pub(super) fn words_of(mut names: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        names = names.trim_start_matches(|first: char| !first.is_ascii_alphabetic());
        let capitals = names.bytes().take_while(u8::is_ascii_uppercase).count();
        let small = names
            .bytes()
            .skip(capitals)
            .take_while(u8::is_ascii_lowercase);
        let word;
        (word, names) = names.split_at(capitals + small.count());
        (!word.is_empty()).then_some(word)
    })
}

pub(super) fn has_word(names: &str, any_of: &[&str]) -> bool {
    words_of(names).any(|word| any_of.iter().any(|known| word.eq_ignore_ascii_case(known)))
}

/// Whether one of these is a word in its classes, or in the name of a custom element.
pub(super) fn is_called(node: Ref<'_>, any_of: &[&str]) -> bool {
    let name = Some(tree::name(node)).filter(|name| name.contains('-'));
    let mut names = attribute(node, "class").into_iter().chain(name);
    names.any(|names| has_word(names, any_of))
}

/// The value of `property` in its `style` attribute.
pub(super) fn style<'a>(element: &'a Element, property: &str) -> Option<&'a str> {
    let declarations = element.attribute("style")?.rsplit(';');
    let mut pairs = declarations.filter_map(|declaration| declaration.split_once(':'));
    let (_, value) = pairs.find(|(name, _)| name.trim().eq_ignore_ascii_case(property))?;
    value.split('!').next().map(str::trim)
}

/// Its text on one line.
pub(super) fn line_of(node: Ref<'_>) -> String {
    let text: String = tree::texts(node).collect();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The letters and digits of a text, by which the page and the Markdown can be compared.
pub(super) fn letters(text: &str) -> impl DoubleEndedIterator<Item = char> {
    text.chars().filter(|character| character.is_alphanumeric())
}

pub(super) fn new_text(tree: &mut Tree, text: &str) -> NodeId {
    tree.orphan(Node::Text(text.into())).id()
}

/// A new element that holds `child`.
pub(super) fn new_around(tree: &mut Tree, element: Element, child: NodeId) -> NodeId {
    let mut outer = tree.orphan(Node::Element(element));
    outer.append_id(child);
    outer.id()
}

/// Puts a new element in the place of a node, and the node into it.
pub(super) fn wrap(tree: &mut Tree, id: NodeId, name: &str) -> NodeId {
    let outer = tree.orphan(Node::Element(Element::new(name))).id();
    tree::replace(tree, id, outer);
    if let Some(mut outer) = tree.get_mut(outer) {
        outer.append_id(id);
    }
    outer
}

pub(super) fn prepend(tree: &mut Tree, parent: NodeId, child: NodeId) {
    if let Some(mut parent) = tree.get_mut(parent) {
        parent.prepend_id(child);
    }
}

/// Puts `markup` in the place of a node.
pub(super) fn replace_with_markup(tree: &mut Tree, id: NodeId, markup: &str) {
    let parsed = html::parse_fragment(markup, &mut Losses::default());
    let new = tree.extend_tree(parsed).id();
    tree::replace(tree, id, new);
}
