//! What only a script draws: embedded gists, and custom elements.

use crate::syntax::html::losses::{Loss, Losses};
use crate::syntax::html::tree::{self, Element, Node, Tree};
use crate::syntax::html::vocabulary::{self as known, Space};
use crate::syntax::iri::{self, Parts};

pub(super) fn link_gists(tree: &mut Tree) {
    let all = tree::elements(tree.root());
    let gists = all.filter_map(|(node, element)| Some((node.id(), gist_page(element)?)));
    for (id, page) in gists.collect::<Vec<_>>() {
        if let Some(mut script) = tree.get_mut(id) {
            let mut link = script.insert_before(Node::Element(Element::link(&page)));
            link.append(Node::Text(page.into()));
            script.insert_before(Node::Text(" ".into()));
            script.detach();
        }
    }
}

fn gist_page(script: &Element) -> Option<String> {
    if script.name() != "script" {
        return None;
    }
    let parts = Parts::of(script.filled("src")?);
    if !parts.host().eq_ignore_ascii_case("gist.github.com") {
        return None;
    }
    let mut page = format!("https://gist.github.com{}", parts.path.strip_suffix(".js")?);
    let mut parameters = parts.query.split(['?', '&']);
    if let Some(file) = parameters.find_map(|parameter| parameter.strip_prefix("file=")) {
        let name = iri::decode(file).to_lowercase();
        page.push_str("#file-");
        page.push_str(&name.replace(|c: char| !c.is_alphanumeric() && c != '_', "-"));
    }
    Some(page)
}

/// Warns of each custom element that holds nothing to show in its place.
pub(super) fn report_custom_elements(tree: &Tree, losses: &mut Losses) {
    tree::outermost(tree, |node, element| {
        if is_decoration(element) {
            return true;
        }
        let vanishes = is_custom(element) && !tree::has_content(node);
        if vanishes {
            let name = element.name();
            losses.record(Loss::Custom(name.to_owned()), &format!("<{name}"));
        }
        vanishes
    });
}

/// Components of Vue and Svelte need no hyphen. Their attributes tell them from prose such as
/// `Vec<T>`, which the page does not show either.
fn is_custom(element: &Element) -> bool {
    let (name, mut attributes) = (element.name(), element.attributes());
    element.space() == Space::Html
        && !known::is_standard_element(name)
        && (name.contains('-') || attributes.any(|(_, value)| !value.is_empty()))
}

fn is_decoration(element: &Element) -> bool {
    element.name().ends_with("-icon") || element.attribute("aria-hidden") == Some("true")
}
