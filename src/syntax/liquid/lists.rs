//! Jekyll's filters for lists. Those that the crate has too are here because its own take
//! quadratic time, panic on a list of mixed types, or compare otherwise than Jekyll's.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use liquid_core::model::{Value, ValueView};

use super::values::{self, entries, items, table, text};

/// Returns nothing for another filter.
pub(super) fn apply(name: &str, input: &Value, arguments: &[Value]) -> Option<Value> {
    let key = arguments.first().map(text).unwrap_or_default();
    let wanted = arguments
        .get(1)
        .map(|wanted| (wanted.is_nil(), text(wanted)));
    let is_wanted = |item: &&Value| {
        let found = member(item, &key);
        match &wanted {
            None => values::is_true(found),
            Some((true, _)) => found.is_nil(),
            Some((_, wanted)) => items(found).iter().any(|one| text(one) == *wanted),
        }
    };
    let all = || members(input).into_iter();
    Some(match name {
        "where" => Value::array(all().filter(is_wanted).cloned()),
        "find" => all().find(is_wanted).cloned().unwrap_or_default(),
        "sort" | "sort_natural" => {
            let keyed = items(input).iter().map(|item| {
                let key = SortKey::of(member(item, &key), name == "sort_natural");
                (key, item)
            });
            let mut keyed: Vec<_> = keyed.collect();
            keyed.sort_by(|(left, _), (right, _)| left.compare(right));
            Value::array(keyed.into_iter().map(|(_, item)| item.clone()))
        }
        "uniq" => {
            let mut seen = HashSet::new();
            let is_new = |item: &&Value| seen.insert(json(member(item, &key)));
            Value::array(items(input).iter().filter(is_new).cloned())
        }
        "array_to_sentence_string" => Value::scalar(sentence(items(input), &key)),
        "group_by" => group(items(input), &key),
        "jsonify" | "json" | "dump" => Value::scalar(json(input)),
        _ => return None,
    })
}

/// The items of a list, or the values of a table.
pub(super) fn members(value: &Value) -> Vec<&Value> {
    match value {
        Value::Object(table) => entries(table).map(|(_, value)| value).collect(),
        _ => items(value).iter().collect(),
    }
}

/// What `item` has under a dotted `path`. Without a path, the item itself.
fn member<'a>(item: &'a Value, path: &str) -> &'a Value {
    let step = |value: &'a Value, key: &str| match value {
        Value::Object(table) => table.get(key),
        _ => None,
    };
    let found = path.split_terminator('.').try_fold(item, step);
    found.unwrap_or(&Value::Nil)
}

/// What has no value comes first, then numbers, then text.
struct SortKey(Option<f64>, Option<String>);

impl SortKey {
    fn of(value: &Value, ignores_case: bool) -> Self {
        match value {
            Value::Scalar(scalar) if value.type_name().ends_with("number") => {
                Self(scalar.to_float(), None)
            }
            Value::Nil => Self(None, None),
            _ if ignores_case => Self(None, Some(text(value).to_lowercase())),
            _ => Self(None, Some(text(value).into_owned())),
        }
    }

    fn compare(&self, other: &Self) -> Ordering {
        let number = |key: &Self| key.0.unwrap_or(f64::NEG_INFINITY);
        self.1
            .cmp(&other.1)
            .then(number(self).total_cmp(&number(other)))
    }
}

fn sentence(items: &[Value], connector: &str) -> String {
    let connector = if connector.is_empty() {
        "and"
    } else {
        connector
    };
    let words: Vec<_> = items.iter().map(text).collect();
    match &words[..] {
        [first, second] => format!("{first} {connector} {second}"),
        [others @ .., last] if !others.is_empty() => {
            format!("{}, {connector} {last}", others.join(", "))
        }
        _ => words.concat(),
    }
}

fn group(items: &[Value], key: &str) -> Value {
    let (mut groups, mut places) = (Vec::<(String, Vec<Value>)>::new(), HashMap::new());
    for item in items {
        let name = text(member(item, key)).into_owned();
        let place = *places.entry(name.clone()).or_insert(groups.len());
        if place == groups.len() {
            groups.push((name, Vec::new()));
        }
        groups[place].1.push(item.clone());
    }
    Value::array(groups.into_iter().map(|(name, items)| {
        table([
            ("name".into(), Value::scalar(name)),
            ("size".into(), Value::scalar(items.len() as i64)),
            ("items".into(), Value::Array(items)),
        ])
    }))
}

fn json(value: &Value) -> String {
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    match value {
        Value::Array(items) => {
            format!("[{}]", items.iter().map(json).collect::<Vec<_>>().join(","))
        }
        Value::Object(table) => {
            let pair = |(key, value): (String, &Value)| format!("{}:{}", quoted(&key), json(value));
            format!(
                "{{{}}}",
                entries(table).map(pair).collect::<Vec<_>>().join(",")
            )
        }
        Value::Scalar(_) if value.type_name() == "string" => quoted(&text(value)),
        Value::Scalar(_) => text(value).into_owned(),
        _ => "null".to_owned(),
    }
}
