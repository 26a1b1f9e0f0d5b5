//! Liquid's expressions and conditions, by the `liquid` crate. Entry point: [`Evaluator`].
//!
//! The crate is given one tag at a time. It has no fuel and gives up a whole template for one
//! unknown tag, variable or filter, where Jekyll goes on and a finding should name the line.

mod filters;
mod lists;
mod runtime;
mod strict;
mod values;

use std::collections::HashMap;
use std::rc::Rc;

pub(crate) use liquid_core::model::{Value, ValueCow, ValueView};
use liquid_lib::stdlib::ForloopObject;

use crate::diagnostic::limits;
pub(crate) use runtime::Scope;
use runtime::{Compiled, Outcome};
use strict::Strict;
pub(crate) use values::{Failure, entries, from_node, number, table, text};

/// Evaluates the expressions of one post, which share a budget of memory and time.
pub(crate) struct Evaluator {
    budget: usize,
    /// A loop or an include meets the same tags again.
    compiled: HashMap<Strict, Rc<Compiled>>,
    /// Filters that were passed over.
    pub unknown_filters: Vec<String>,
}

impl Default for Evaluator {
    fn default() -> Self {
        Self {
            budget: 16 * limits::TEMPLATE_BYTES,
            compiled: HashMap::new(),
            unknown_filters: Vec::new(),
        }
    }
}

impl Evaluator {
    /// A term and its filters, as in `page.title | append: "!"`, or a range.
    pub(crate) fn value(&mut self, expression: &str, scope: &dyn Scope) -> Result<Value, Failure> {
        if let Some((from, to)) = range(expression) {
            return self.count(from, to, scope);
        }
        self.charge(expression.len())?;
        let outcome = self.run(Strict::expression(expression)?, scope)?;
        let mut value = outcome.value;
        for (name, arguments) in outcome.filters {
            if name == "markdownify" {
                // It takes far longer for a byte than other filters do.
                self.charge(values::weight(&value).saturating_mul(8))?;
            }
            let filtered = match name.as_str() {
                "where_exp" => Some(self.select(&value, &arguments, scope)?),
                "find_exp" => {
                    let selected = self.select(&value, &arguments, scope)?;
                    Some(
                        values::items(&selected)
                            .first()
                            .cloned()
                            .unwrap_or_default(),
                    )
                }
                _ => filters::apply(&name, &value, &arguments, scope)?,
            };
            match filtered {
                Some(filtered) => value = filtered,
                None => self.unknown_filters.push(name),
            }
            self.charge(values::weight(&value))?;
        }
        Ok(value)
    }

    /// Comparisons joined by `and` and `or`.
    pub(crate) fn holds(&mut self, condition: &str, scope: &dyn Scope) -> Result<bool, Failure> {
        self.charge(condition.len())?;
        Ok(self.run(Strict::condition(condition)?, scope)?.holds)
    }

    /// Whether `{% when choices %}` is taken in `{% case subject %}`.
    pub(crate) fn matches(
        &mut self,
        subject: &str,
        choices: &str,
        scope: &dyn Scope,
    ) -> Result<bool, Failure> {
        self.charge(subject.len() + choices.len())?;
        Ok(self.run(Strict::case(subject, choices)?, scope)?.holds)
    }

    /// The items of `list limit: 2 offset: 1 reversed`, or nothing if the list has no value.
    ///
    /// The crate's own loop builds any range in memory, and pads a short list up to its limit.
    pub(crate) fn items(
        &mut self,
        markup: &str,
        scope: &dyn Scope,
    ) -> Result<Option<Vec<Value>>, Failure> {
        let starts = [" limit:", " offset:", " reversed"].map(|word| markup.find(word));
        let (list, options) =
            markup.split_at(starts.into_iter().flatten().min().unwrap_or(markup.len()));
        let mut option = |key: &str| {
            let term = options.split_once(key)?.1.split_whitespace().next()?;
            let value = self.value(term.trim_end_matches(','), scope).ok()?;
            text(&value).parse::<usize>().ok()
        };
        let (offset, limit) = (option("offset:"), option("limit:"));
        let all = match self.value(list.trim_end_matches(','), scope)? {
            Value::Nil => return Ok(None),
            Value::Array(items) => items,
            Value::Object(table) => entries(&table)
                .map(|(key, value)| Value::Array(vec![Value::scalar(key), value.clone()]))
                .collect(),
            single if text(&single).is_empty() => Vec::new(),
            single => vec![single],
        };
        let rest = all.into_iter().skip(offset.unwrap_or(0));
        let mut items: Vec<Value> = rest.take(limit.unwrap_or(usize::MAX)).collect();
        if options.contains("reversed") {
            items.reverse();
        }
        Ok(Some(items))
    }

    fn count(&mut self, from: &str, to: &str, scope: &dyn Scope) -> Result<Value, Failure> {
        let mut bound = |term: &str| -> Result<i64, Failure> {
            let value = self.run(Strict::expression(term)?, scope)?.value;
            Ok(text(&value).parse::<f64>().unwrap_or(0.0) as i64)
        };
        let (from, to) = (bound(from)?, bound(to)?);
        if to > from && to.abs_diff(from) > limits::TEMPLATE_STEPS {
            return Err(Failure::TooLarge);
        }
        let numbers = Value::Array((from..=to).map(Value::scalar).collect());
        self.charge(values::weight(&numbers))?;
        Ok(numbers)
    }

    /// Jekyll's `where_exp: "item", "item.year > 2000"`.
    fn select(
        &mut self,
        list: &Value,
        arguments: &[Value],
        scope: &dyn Scope,
    ) -> Result<Value, Failure> {
        let [name, condition] = arguments else {
            return Err(Failure::Unreadable);
        };
        let (name, condition) = (text(name), text(condition));
        let mut selected = Vec::new();
        for item in lists::members(list) {
            let scope = runtime::With {
                name: &name,
                value: item,
                outer: scope,
            };
            if self.holds(&condition, &scope)? {
                selected.push(item.clone());
            }
        }
        Ok(Value::Array(selected))
    }

    fn run(&mut self, strict: Strict, scope: &dyn Scope) -> Result<Outcome, Failure> {
        const MOST_KEPT: usize = 1000;
        self.charge(strict.source.len())?;
        let compiled = match self.compiled.get(&strict) {
            Some(compiled) => Rc::clone(compiled),
            None => {
                let compiled = Rc::new(Compiled::parse(&strict)?);
                if self.compiled.len() < MOST_KEPT {
                    self.compiled.insert(strict, Rc::clone(&compiled));
                }
                compiled
            }
        };
        compiled.run(scope, &mut self.budget)
    }

    fn charge(&mut self, bytes: usize) -> Result<(), Failure> {
        self.budget = self.budget.saturating_sub(bytes);
        if self.budget == 0 {
            return Err(Failure::TooLarge);
        }
        Ok(())
    }
}

/// The bounds of `(1..5)`.
fn range(expression: &str) -> Option<(&str, &str)> {
    let inside = expression.trim().strip_prefix('(')?.strip_suffix(')')?;
    inside.split_once("..")
}

/// The variable `forloop` in one turn of a loop.
pub(crate) fn forloop(index: usize, length: usize) -> Value {
    ForloopObject::new(index, length).to_value()
}

/// What stands between the quotes, if `text` is one quoted string.
pub(crate) fn unquote(text: &str) -> Option<&str> {
    ['"', '\'', '`'].into_iter().find_map(|quote| {
        text.strip_prefix(quote)?
            .strip_suffix(quote)
            .filter(|inner| !inner.contains(quote))
    })
}
