//! The crate's values, with the order, text and size that Ruby gives them.

use std::borrow::Cow;

use liquid_core::model::{Object, State, Value, ValueView};

use crate::diagnostic::limits;
use crate::syntax::data::Node;

/// Why an expression has no value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Failure {
    Unreadable,
    TooLarge,
}

/// The crate's tables are hash maps, whose order changes from run to run. So ours list their
/// keys under this one, which no file can hold.
const ORDER: &str = "\0";

pub(crate) fn table(entries: impl IntoIterator<Item = (String, Value)>) -> Value {
    let (mut table, mut order) = (Object::new(), Vec::new());
    for (key, value) in entries {
        if table.insert(key.clone().into(), value).is_none() {
            order.push(Value::scalar(key));
        }
    }
    table.insert(ORDER.into(), Value::Array(order));
    Value::Object(table)
}

/// In the order in which [`table`] was given them.
pub(crate) fn entries(table: &Object) -> impl Iterator<Item = (String, &Value)> {
    let order = table.get(ORDER).map(items).unwrap_or_default();
    order.iter().filter_map(|key| {
        let key = text(key).into_owned();
        let value = table.get(key.as_str())?;
        Some((key, value))
    })
}

/// Anything but a list counts as a list of itself.
pub(super) fn items(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        Value::Nil => &[],
        single => std::slice::from_ref(single),
    }
}

pub(crate) fn from_node(node: Node<'_>) -> Value {
    match node.as_text() {
        Some(text) if node.is_quoted() => Value::scalar(text.to_owned()),
        Some(word @ ("true" | "false")) => Value::scalar(word == "true"),
        // A number that would be written otherwise, such as 1.10 or 007, stays as it was typed.
        Some(written) => number(written)
            .filter(|number| text(number) == written)
            .unwrap_or_else(|| Value::scalar(written.to_owned())),
        None if node.is_list() => Value::Array(node.items().into_iter().map(from_node).collect()),
        None if node.is_table() => table(
            node.entries()
                .map(|entry| (entry.key().to_owned(), from_node(entry))),
        ),
        None => Value::Nil,
    }
}

pub(crate) fn number(text: &str) -> Option<Value> {
    if let Ok(whole) = text.parse::<i64>() {
        return Some(Value::scalar(whole));
    }
    let fraction = text.parse::<f64>().ok()?;
    fraction.is_finite().then(|| Value::scalar(fraction))
}

/// What `{{ value }}` shows. A table shows nothing.
pub(crate) fn text(value: &Value) -> Cow<'_, str> {
    match value {
        Value::Array(items) => items.iter().map(text).collect::<String>().into(),
        Value::Scalar(scalar) => match scalar.to_float() {
            // Ruby writes 2.0 where the crate writes 2.
            Some(fraction) if is_fraction(value) => format!("{fraction:?}").into(),
            _ => scalar.as_ref().into_cow_str(),
        },
        _ => "".into(),
    }
}

pub(super) fn is_fraction(value: &Value) -> bool {
    value.type_name() == "fractional number"
}

pub(super) fn is_true(value: &Value) -> bool {
    value.query_state(State::Truthy)
}

/// In characters, where the crate counts bytes.
pub(super) fn size(value: &dyn ValueView) -> Value {
    let size = match (value.as_array(), value.as_object()) {
        (Some(list), _) => list.size(),
        (_, Some(table)) => table.size() - i64::from(table.contains_key(ORDER)),
        _ => value.to_kstr().chars().count() as i64,
    };
    Value::scalar(size)
}

/// About the memory that it takes. One that nests too deep for the stack weighs all there is.
pub(super) fn weight(value: &Value) -> usize {
    weight_at(value, 0)
}

fn weight_at(value: &Value, depth: usize) -> usize {
    let add = |sum: usize, inner: &Value| sum.saturating_add(weight_at(inner, depth + 1));
    match value {
        _ if depth > 2 * limits::DATA_DEPTH => usize::MAX,
        Value::Array(items) => items.iter().fold(size_of::<Value>(), add),
        Value::Object(table) => table.values().fold(2 * size_of::<Value>(), add),
        _ => size_of::<Value>() + value.to_kstr().len(),
    }
}
