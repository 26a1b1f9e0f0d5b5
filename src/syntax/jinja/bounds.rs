//! Keeps a template from overflowing MiniJinja's stack, and from working without spending fuel.
//!
//! MiniJinja bounds brackets and blocks within each other. But it makes a level of its tree for
//! each link of a chain such as `a + b + c` or `elif … elif`, and walks those without a bound.
//! It also prints, compares and frees a value to any depth, and charges a list that holds another
//! one twice for two items. So a value is measured when it gets a name, and when it is printed.

use minijinja::value::ValueKind;
use minijinja::{Environment, Error, ErrorKind, State, Value};

use super::tags::tags;
use crate::diagnostic::limits;

/// Operators in one tag, and `elif` tags in one template.
pub(in crate::syntax) const MOST_LINKS: usize = 200;
/// Twice what a data file may have, since a template may put that into lists of its own.
const VALUE_DEPTH: usize = 2 * limits::DATA_DEPTH;
/// Visiting this many items takes about as long as one of MiniJinja's instructions with its checks.
const ITEMS_PER_STEP: u64 = 8;
/// The function that [`with_checks`] calls.
const CHECK: &str = "_atomgen_check";

pub(in crate::syntax) fn is_too_deep(template: &str) -> bool {
    let mut branches = 0;
    tags(template).any(|tag| {
        branches += usize::from(tag.name.starts_with("elif"));
        tag.operators > MOST_LINKS || branches > MOST_LINKS
    })
}

/// `template` with a check after each tag that gives values a name. Its lines keep their numbers.
pub(in crate::syntax) fn with_checks(template: &str) -> String {
    let (mut checked, mut done) = (String::with_capacity(template.len()), 0);
    for tag in tags(template) {
        let names = tag.bound_names();
        if !names.is_empty() {
            // The check takes over the tag's say in the blanks that follow.
            let blanks = tag.code.chars().last().filter(|last| "-+".contains(*last));
            let (names, blanks) = (names.join(" "), String::from_iter(blanks));
            checked.push_str(&template[done..tag.end]);
            checked.push_str(&format!("{{% do {CHECK}('{names}') {blanks}%}}"));
            done = tag.end;
        }
    }
    checked + &template[done..]
}

/// Lets `environment` run what [`with_checks`] gives.
pub(in crate::syntax) fn add_check(environment: &mut Environment<'_>) {
    environment.add_function(CHECK, |state: &State, names: &str| {
        let mut values = names.split(' ').filter_map(|name| state.lookup(name));
        values.try_for_each(|value| check(state, &value))
    });
}

/// Spends fuel on all that `value` holds, and fails if it is too deep, as one that holds itself is.
pub(in crate::syntax) fn check(state: &State, value: &Value) -> Result<(), Error> {
    visit(state, value, 0, &mut 0)
}

fn visit(state: &State, value: &Value, depth: usize, visited: &mut u64) -> Result<(), Error> {
    *visited += 1;
    if visited.is_multiple_of(ITEMS_PER_STEP) {
        state.consume_fuel(1)?;
    }
    if depth > VALUE_DEPTH {
        return Err(ErrorKind::OutOfFuel.into());
    }
    let Some(items) = value.as_object().and_then(|object| object.try_iter()) else {
        return Ok(());
    };
    for item in items {
        visit(state, &item, depth + 1, visited)?;
        if value.kind() == ValueKind::Map {
            visit(state, &value.get_item(&item)?, depth + 1, visited)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_minijinja_reads_as_code_counts() {
        let chain = " + a".repeat(MOST_LINKS + 1);
        for start in [
            "{{ '}}'",
            "{# {{ ' #}{{ a",
            "{% raw %}{{ '{% endraw %}{{ {1: {2: 3}}",
        ] {
            assert!(is_too_deep(&[start, &chain, "}}"].concat()), "{start}");
        }
        for start in ["{{ a }}", "{{ '", "{#", "{% raw %}{{ a"] {
            assert!(!is_too_deep(&[start, &chain].concat()), "{start}");
        }
    }

    #[test]
    fn the_checks_change_no_output() {
        let template = "a {%- set x, y = [1, 2] -%}\n b {% for i in [x, y] if i %} {{ loop.index }}\
            {% else %}c{% endfor %}{% macro m(p, q=[3]) -%} {{ p }}{{ caller(q) }}{% endmacro %}\
            {% call(r) m(4) %}{{ r }}{% endcall %}{% with z = '%}' %}{{ z }}{% endwith %}\
            {% set t | upper %} d {% endset %}{{ t }}{% raw %}{% set e = 1 %}{% endraw %}";
        let mut environment = Environment::new();
        add_check(&mut environment);
        let checked = with_checks(template);
        assert_eq!(checked.matches(CHECK).count(), 5);
        assert_eq!(
            environment.render_str(&checked, ()).unwrap(),
            environment.render_str(template, ()).unwrap()
        );
    }
}
