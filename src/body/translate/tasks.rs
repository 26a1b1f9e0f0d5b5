//! Readers remove a checkbox, as they do every form control, so a task gets a character instead.

use super::nodes::{self, attribute, letters};
use super::typed::{KEY_LETTERS, Typed};
use crate::body::forms::tick;
use crate::syntax::html::tree::{self, Element, Node, Ref, Tree};

pub(super) fn add_ticks(tree: &mut Tree, typed: &Typed<'_>) {
    let checkboxes = nodes::gather(tree, |node, element| {
        let tick = tick(is_checked(node, element)?);
        let mut outwards = [node].into_iter().chain(node.parent());
        let next = outwards.find_map(|node| node.next_siblings().find_map(tree::text));
        let has_blank = next.is_some_and(|text| text.starts_with(' '));
        Some((node.id(), if has_blank { tick.trim_end() } else { tick }))
    });
    for (id, tick) in checkboxes {
        let text = nodes::new_text(tree, tick);
        tree::replace(tree, id, text);
    }
    // Some themes draw the box with an icon or a style.
    let mut typed = typed.tasks();
    let drawn = nodes::gather(tree, |item, element| {
        if element.name() != "li" || typed.is_empty() {
            return None;
        }
        let first = item
            .descendants()
            .find(|&node| tree::text(node).is_some() && tree::has_words(node))?;
        let own = item
            .children()
            .take_while(|&child| !matches!(tree::name(child), "ul" | "ol"));
        let key: String = own
            .flat_map(tree::texts)
            .flat_map(letters)
            .take(KEY_LETTERS)
            .collect();
        let has_tick = tree::text(first)?
            .trim_start()
            .starts_with(['☑', '☐', '[', '✅', '✓', '✔', '⬜']);
        let is_done = typed.get_mut(&key)?.pop_front()?;
        (!has_tick).then(|| (first.id(), is_done))
    });
    for (id, is_done) in drawn {
        if let Some(mut words) = tree.get_mut(id) {
            words.insert_before(Node::Text(tick(is_done).into()));
        }
    }
}

/// Nothing unless it is the checkbox of a task. Other checkboxes open a fold or a side note.
fn is_checked(node: Ref<'_>, element: &Element) -> Option<bool> {
    if element.attribute("role") == Some("checkbox") && !tree::has_words(node) {
        return Some(element.attribute("aria-checked") == Some("true"));
    }
    if element.name() != "input" || attribute(node, "type") != Some("checkbox") {
        return None;
    }
    let opens_item = || {
        let item = node.ancestors().find(|&outer| tree::name(outer) == "li");
        let before = item.into_iter().flat_map(|item| item.descendants());
        let mut texts = before
            .take_while(|&earlier| earlier != node)
            .filter_map(tree::text);
        item.is_some() && texts.all(|text| text.trim().is_empty())
    };
    let is_task = element.attribute("disabled").is_some() || opens_item();
    is_task.then(|| element.attribute("checked").is_some())
}
