//! What a page reserves for members, as its JSON-LD tells search engines.
//!
//! schema.org's `isAccessibleForFree` is false on such an article, and on each `hasPart` whose
//! `cssSelector` names a reserved part.

use serde_json::Value;

use crate::syntax::html::Selector;
use crate::syntax::html::tree::{self, NodeId, Tree};

const KEY: &str = "isAccessibleForFree";
/// Each selector takes a walk through the page, and real pages name one or two.
const MOST_SELECTORS: usize = 16;

pub(super) enum Reserved {
    Nothing,
    Parts(Vec<NodeId>),
    /// The page does not say which part is reserved, or names one that it does not have.
    Everything,
}

pub(super) fn reserved(markup: &str, page: &Tree) -> Reserved {
    if memchr::memmem::find(markup.as_bytes(), KEY.as_bytes()).is_none() {
        return Reserved::Nothing;
    }
    let mut claims = Claims::default();
    for (node, element) in tree::elements(page.root()) {
        let kind = element.filled("type").unwrap_or("");
        if element.name() == "script" && kind.eq_ignore_ascii_case("application/ld+json") {
            let text: String = node.children().filter_map(tree::text).collect();
            match serde_json::from_str(&text) {
                Ok(data) => claims.read(&data),
                Err(_) => claims.is_reserved |= text.split(KEY).skip(1).any(says_false),
            }
        }
    }
    let mut parts = Vec::new();
    for selector in claims.selectors.iter().take(MOST_SELECTORS) {
        match Selector::new(selector).map(|selector| selector.all(page)) {
            Some(found) if !found.is_empty() => parts.extend(found),
            _ => return Reserved::Everything,
        }
    }
    if !claims.is_reserved {
        Reserved::Nothing
    } else if parts.is_empty() || claims.selectors.len() > MOST_SELECTORS {
        Reserved::Everything
    } else {
        Reserved::Parts(parts)
    }
}

/// Reads the value after the key in JSON that does not parse, which templates often write.
fn says_false(rest: &str) -> bool {
    let value = rest.trim_start_matches(|c: char| !c.is_alphabetic());
    value.starts_with(['f', 'F'])
}

#[derive(Default)]
struct Claims {
    is_reserved: bool,
    selectors: Vec<String>,
}

impl Claims {
    /// serde_json has bounded the depth, so this may recurse.
    fn read(&mut self, data: &Value) {
        if let Value::Array(items) = data {
            return items.iter().for_each(|item| self.read(item));
        }
        // A post may tell of a concert or a museum that costs money.
        let kind = data["@type"].to_string();
        let is_other = ["Event", "Place", "Attraction"].map(|word| kind.contains(word));
        let value = data[KEY].to_string().to_ascii_lowercase();
        if value.contains("false") && !is_other.contains(&true) {
            self.is_reserved = true;
            let named = &data["cssSelector"];
            let named = named
                .as_array()
                .map_or(std::slice::from_ref(named), Vec::as_slice);
            let named = named.iter().filter_map(Value::as_str);
            self.selectors.extend(named.map(str::to_owned));
        }
        for key in ["@graph", "mainEntity", "hasPart"] {
            data.get(key).into_iter().for_each(|inner| self.read(inner));
        }
    }
}
