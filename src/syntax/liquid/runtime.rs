//! Runs a template of one tag in the crate, with variables that are never unknown.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::fmt;
use std::sync::LazyLock;

use liquid_core::model::{self, KString, KStringCow, KStringRef, ScalarCow};
use liquid_core::parser::{FilterArguments, ParameterReflection};
use liquid_core::runtime::{PartialStore, Registers, RuntimeCore};
use liquid_core::{
    Error, Expression, Filter, FilterReflection, Language, ParseFilter, Renderable, Runtime,
    Template, Value, ValueCow, ValueView,
};
use liquid_lib::stdlib::{AssignTag, CaseBlock, IfBlock};

use super::strict::{FILTER, STRINGS, Strict};
use super::values::{self, Failure};
use crate::syntax::iri::SiteUrl;

/// Where variables come from.
pub(crate) trait Scope {
    /// The value that the first few `names` stand for, and how many of them that took.
    fn variable(&self, names: &[&str]) -> Option<(ValueCow<'_>, usize)>;

    fn url(&self) -> &SiteUrl;

    /// What a filter of the scope's own makes of `text`. It wins over the usual one of that name.
    fn filter(&self, _name: &str, _text: &str) -> Option<String> {
        None
    }
}

/// A scope with one more variable.
pub(super) struct With<'a> {
    pub name: &'a str,
    pub value: &'a Value,
    pub outer: &'a dyn Scope,
}

impl Scope for With<'_> {
    fn variable(&self, names: &[&str]) -> Option<(ValueCow<'_>, usize)> {
        if names.first() == Some(&self.name) {
            return Some((ValueCow::Borrowed(self.value), 1));
        }
        self.outer.variable(names)
    }

    fn url(&self) -> &SiteUrl {
        self.outer.url()
    }
}

pub(super) struct Compiled {
    template: Template,
    strings: Vec<String>,
    is_condition: bool,
}

#[derive(Default)]
pub(super) struct Outcome {
    /// Whether a condition holds.
    pub holds: bool,
    /// An expression's value before its filters.
    pub value: Value,
    /// Each with its arguments. They are applied afterwards, because a filter within the crate
    /// can borrow neither the site nor the budget.
    pub filters: Vec<(String, Vec<Value>)>,
}

impl Compiled {
    pub(super) fn parse(strict: &Strict) -> Result<Self, Failure> {
        static LANGUAGE: LazyLock<Language> = LazyLock::new(|| {
            let mut language = Language::empty();
            language.tags.register("assign".into(), AssignTag.into());
            language.blocks.register("if".into(), IfBlock.into());
            language.blocks.register("case".into(), CaseBlock.into());
            language
                .filters
                .register(FILTER.into(), AnyFilter::default().into());
            language
        });
        let parsed = liquid_core::parser::parse(&strict.source, &LANGUAGE);
        Ok(Self {
            template: Template::new(parsed.map_err(|_| Failure::Unreadable)?),
            strings: strict.strings.clone(),
            is_condition: !strict.source.starts_with("{% assign"),
        })
    }

    pub(super) fn run(&self, scope: &dyn Scope, budget: &mut usize) -> Result<Outcome, Failure> {
        let runtime = Lenient {
            core: RuntimeCore::new(),
            compiled: self,
            scope,
            budget: Cell::from_mut(budget),
            assigned: RefCell::default(),
        };
        let written = self.template.render(&runtime);
        if runtime.budget.get() == 0 {
            return Err(Failure::TooLarge);
        }
        let mut outcome = std::mem::take(&mut *runtime.registers().get_mut::<Outcome>());
        outcome.holds = !written.map_err(|_| Failure::Unreadable)?.is_empty();
        if outcome.filters.is_empty() {
            outcome.value = runtime.assigned.take();
        }
        Ok(outcome)
    }
}

struct Lenient<'a> {
    core: RuntimeCore<'a>,
    compiled: &'a Compiled,
    scope: &'a dyn Scope,
    budget: &'a Cell<usize>,
    assigned: RefCell<Value>,
}

impl Lenient<'_> {
    fn find(&self, path: &[ScalarCow<'_>]) -> Option<Value> {
        let (root, path) = path.split_first()?;
        let keys: Vec<KStringCow<'_>> = path.iter().map(ValueView::to_kstr).collect();
        let names: Vec<&str> = keys.iter().map(|key| key.as_str()).collect();
        let (start, taken) = match *names.first()? {
            number if root.to_kstr() == STRINGS => {
                let string = self.compiled.strings.get(number.parse::<usize>().ok()?)?;
                (ValueCow::Borrowed(string), 1)
            }
            word @ ("true" | "false") => return Some(Value::scalar(word == "true")),
            "nil" | "null" => return None,
            _ => self.scope.variable(&names)?,
        };
        if let ValueCow::Owned(made) = &start {
            self.charge(values::weight(made));
        }
        let members = path.get(taken..)?;
        if let ([holder @ .., _], Some(&("size" | "length"))) = (members, names.last()) {
            let holder = model::try_find(start.as_view(), holder)?;
            let key = names.last()?;
            if !holder
                .as_object()
                .is_some_and(|table| table.contains_key(key))
            {
                self.charge(holder.as_scalar().map_or(0, |text| text.to_kstr().len()));
                return Some(values::size(holder.as_view()));
            }
        }
        model::try_find(start.as_view(), members).map(ValueCow::into_owned)
    }

    fn charge(&self, bytes: usize) {
        self.budget.set(self.budget.get().saturating_sub(bytes));
    }
}

/// The crate holds that `nil == false` and `"text" == true`, and refuses `nil contains "text"`.
/// As tables, those three values are equal only to themselves and contain nothing.
fn comparable(value: Value) -> Value {
    let flag = value.as_scalar().and_then(|scalar| scalar.to_bool());
    if flag.is_none() && !value.is_nil() {
        return value;
    }
    Value::Object(
        [(format!("\0{flag:?}").into(), Value::Nil)]
            .into_iter()
            .collect(),
    )
}

impl Runtime for Lenient<'_> {
    fn try_get(&self, path: &[ScalarCow<'_>]) -> Option<ValueCow<'_>> {
        if self.budget.get() == 0 {
            return None;
        }
        let value = self.find(path).unwrap_or_default();
        self.charge(values::weight(&value));
        Some(value.into())
    }

    fn get(&self, path: &[ScalarCow<'_>]) -> liquid_core::Result<ValueCow<'_>> {
        let value = self
            .try_get(path)
            .ok_or_else(|| Error::with_msg("over the budget"))?;
        if self.compiled.is_condition {
            return Ok(comparable(value.into_owned()).into());
        }
        Ok(value)
    }

    fn set_global(&self, _: KString, value: Value) -> Option<Value> {
        Some(self.assigned.replace(value))
    }

    fn registers(&self) -> &Registers {
        self.core.registers()
    }

    fn partials(&self) -> &dyn PartialStore {
        self.core.partials()
    }

    fn name(&self) -> Option<KStringRef<'_>> {
        None
    }

    fn roots(&self) -> BTreeSet<KStringCow<'_>> {
        BTreeSet::new()
    }

    fn set_index(&self, _: KString, _: Value) -> Option<Value> {
        None
    }

    fn get_index<'a>(&'a self, _: &str) -> Option<ValueCow<'a>> {
        None
    }
}

/// Adds a filter's name and arguments to the [`Outcome`].
#[derive(Debug, Default, Clone)]
struct AnyFilter(Vec<Expression>);

impl Filter for AnyFilter {
    fn evaluate(&self, input: &dyn ValueView, runtime: &dyn Runtime) -> liquid_core::Result<Value> {
        let mut arguments = self.0.iter().map(|argument| {
            let value = argument.try_evaluate(runtime);
            value.map(ValueCow::into_owned).unwrap_or_default()
        });
        let name = arguments.next().unwrap_or_default().to_kstr().into_string();
        let arguments = arguments.collect();
        let mut outcome = runtime.registers().get_mut::<Outcome>();
        if outcome.filters.is_empty() {
            outcome.value = input.to_value();
        }
        outcome.filters.push((name, arguments));
        Ok(Value::Nil)
    }
}

impl ParseFilter for AnyFilter {
    fn parse(&self, arguments: FilterArguments<'_>) -> liquid_core::Result<Box<dyn Filter>> {
        Ok(Box::new(Self(arguments.positional.collect())))
    }

    fn reflection(&self) -> &dyn FilterReflection {
        self
    }
}

impl FilterReflection for AnyFilter {
    fn name(&self) -> &str {
        FILTER
    }

    fn description(&self) -> &str {
        ""
    }

    fn positional_parameters(&self) -> &'static [ParameterReflection] {
        &[]
    }

    fn keyword_parameters(&self) -> &'static [ParameterReflection] {
        &[]
    }
}

impl fmt::Display for AnyFilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(FILTER)
    }
}
