//! A site's own Tera and Nunjucks templates, as far as MiniJinja can read them.
//! Entry point: [`SiteTemplate`].

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use minijinja::value::{Enumerator, Kwargs, Object, ValueKind};
use minijinja::{AutoEscape, Environment, Error, ErrorKind, UndefinedBehavior, Value};

use super::bounds;
use super::tags::tags;
use crate::diagnostic::limits;
use crate::syntax::iri::SiteUrl;
use crate::syntax::liquid::{self, Scope};
use crate::syntax::{html, slug, xml};

/// MiniJinja's filters can borrow nothing, so `markdown` only marks its text with these, and that
/// is converted afterwards. XML forbids them, so no file's own text holds them.
const MARKDOWN_START: char = '\u{e}';
const MARKDOWN_END: char = '\u{f}';
/// Comes after the start if the text is to get no paragraph.
const INLINE: char = '\u{10}';

/// A template, with those that it includes or imports.
pub(crate) struct SiteTemplate {
    environment: Environment<'static>,
    name: String,
    /// The variables that they use, with dots between names.
    variables: BTreeSet<String>,
}

impl SiteTemplate {
    /// The steps of one call. MiniJinja counts 64 bytes of text as one.
    pub(crate) const FUEL: u64 = limits::TEMPLATE_STEPS / 5;
    /// The reason given when they run out.
    pub(crate) const TOO_MUCH: &str = "it does too much work";

    /// `load` gives the text of another template. An error is the reason, for a message.
    pub(crate) fn compile(
        name: &str,
        text: &str,
        url: &SiteUrl,
        load: &dyn Fn(&str) -> Option<Arc<str>>,
    ) -> Result<Self, String> {
        let mut environment = environment(url);
        let mut variables = BTreeSet::new();
        let mut seen = BTreeSet::from([name.to_owned()]);
        let mut waiting = vec![(name.to_owned(), Arc::from(text))];
        while let Some((name, text)) = waiting.pop() {
            for other in named_templates(&text) {
                if seen.len() < limits::TEMPLATE_DEPTH && seen.insert(other.to_owned()) {
                    waiting.extend(load(other).map(|text| (other.to_owned(), text)));
                }
            }
            let text = as_jinja(&text);
            if bounds::is_too_deep(&text) {
                return Err("it has too long a chain of operators or branches".to_owned());
            }
            variables.extend(read_while_set(&text, &environment));
            environment
                .add_template_owned(name.clone(), bounds::with_checks(&text))
                .map_err(reason)?;
            let added = environment.get_template(&name).map_err(reason)?;
            variables.extend(added.undeclared_variables(true));
        }
        Ok(Self {
            environment,
            name: name.to_owned(),
            variables,
        })
    }

    /// The text, and the steps that it took.
    pub(crate) fn render(&self, scope: &dyn Scope) -> Result<(String, u64), String> {
        let template = self.environment.get_template(&self.name).map_err(reason)?;
        let (context, weight) = self.context(scope);
        let rendered = template.render_captured(context).map_err(reason)?;
        let (spent, _) = rendered.state().fuel_levels().unwrap_or_default();
        let mut pieces = rendered.output().split(MARKDOWN_START);
        let mut text = pieces.next().unwrap_or("").to_owned();
        for piece in pieces {
            let (marked, rest) = piece.split_once(MARKDOWN_END).unwrap_or((piece, ""));
            let markdown = marked.trim_start_matches(INLINE);
            let html = scope
                .filter("markdownify", markdown)
                .ok_or("its Markdown is too large")?;
            let bare = html
                .trim()
                .strip_prefix("<p>")
                .and_then(|p| p.strip_suffix("</p>"));
            match bare {
                Some(bare) if marked.starts_with(INLINE) => text.push_str(bare),
                _ => text.push_str(&html),
            }
            text.extend(rest.split(MARKDOWN_END));
            if text.len() > limits::TEMPLATE_BYTES {
                return Err("it writes too much".to_owned());
            }
        }
        Ok((text, spent + weight))
    }

    /// Only what the templates name is converted. Also returns the steps that this took.
    fn context(&self, scope: &dyn Scope) -> (Value, u64) {
        let (mut top, mut nested) = (BTreeMap::new(), BTreeMap::<_, BTreeMap<_, _>>::new());
        let mut steps = self.variables.len() as u64;
        for variable in &self.variables {
            let names: Vec<&str> = variable.split('.').collect();
            let is_done = top.contains_key(names[0])
                || (nested.get(names[0]).zip(names.get(1)))
                    .is_some_and(|(members, key)| members.contains_key(key));
            if is_done {
                continue;
            }
            let Some((value, taken)) = scope.variable(&names) else {
                continue;
            };
            let value = from_liquid(&value.into_owned(), &mut steps);
            match names[..taken] {
                [name] => top.insert(name, value),
                [name, key] => nested.entry(name).or_default().insert(key, value),
                _ => None,
            };
        }
        let tables = nested
            .into_iter()
            .map(|(name, members)| (name, Value::from_pairs(members)));
        (Value::from_pairs(tables.chain(top)), steps)
    }
}

/// MiniJinja takes `x` in `{% set x = x | default(1) %}` for the template's own variable.
fn read_while_set(text: &str, environment: &Environment<'_>) -> Vec<String> {
    let assignments = tags(text).filter_map(|tag| tag.assignment());
    let read = assignments.flat_map(|(target, value)| {
        let value = environment.compile_expression_owned(value.to_owned());
        let names = value.map(|value| value.undeclared_variables(true));
        let names = names.into_iter().flatten();
        names.filter(move |name| name.split('.').next() == Some(target))
    });
    read.collect()
}

/// It names a filter or a function, but quotes no value, which could be a secret.
fn reason(error: Error) -> String {
    match (error.kind(), error.detail()) {
        (ErrorKind::OutOfFuel, _) => SiteTemplate::TOO_MUCH.to_owned(),
        (
            ErrorKind::UnknownFilter | ErrorKind::UnknownFunction | ErrorKind::UnknownTest,
            Some(detail),
        ) => detail.to_owned(),
        (kind, _) => format!("{kind} in line {}", error.line().unwrap_or(1)),
    }
}

/// The files that `include`, `import`, `from` and `extends` name in quotes.
fn named_templates(text: &str) -> impl Iterator<Item = &str> {
    text.split("{%").skip(1).filter_map(|tag| {
        let mut words = tag.trim_start_matches('-').split_whitespace();
        if !matches!(words.next()?, "include" | "import" | "from" | "extends") {
            return None;
        }
        liquid::unquote(words.next()?.trim_end_matches(['-', '%', '}']))
    })
}

/// Rewrites what Tera and Nunjucks spell otherwise than Jinja.
fn as_jinja(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for piece in text.split_inclusive('{') {
        let is_tag = out.ends_with("{{") || (out.ends_with('{') && piece.starts_with('%'));
        let (code, rest) = piece.split_at(piece.find('}').unwrap_or(0));
        if is_tag {
            out.push_str(&tag_as_jinja(code));
        } else {
            out.push_str(code);
        }
        out.push_str(rest);
    }
    out
}

/// `code` is a tag without its braces.
fn tag_as_jinja(code: &str) -> String {
    let code = code.replace("self::", "").replace("::", ".");
    let statement = code.trim_matches(['%', '-']);
    let Some((start, end)) = code.split_once(statement) else {
        return code;
    };
    let words = statement.trim_start();
    if words.starts_with("endmacro ") {
        return format!("{start} endmacro {end}");
    }
    // Both loop over the entries of a table, where Jinja loops over its keys.
    if words.starts_with("for ")
        && let Some((names, source)) = words.split_once(" in ")
        && names.contains(',')
    {
        return format!("{start} {names} in ({source}) | pairs {end}");
    }
    code
}

/// MiniJinja's own escaping also hides slashes, which makes every address unreadable.
pub(in crate::syntax) fn escaped(text: &str) -> String {
    let escaped = xml::escaped(text);
    escaped.replace('"', "&quot;").replace('\'', "&#39;")
}

fn environment(url: &SiteUrl) -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Chainable);
    environment.set_fuel(Some(SiteTemplate::FUEL));
    environment.set_recursion_limit(limits::TEMPLATE_DEPTH);
    environment.set_auto_escape_callback(|name| {
        if name.ends_with(".md") {
            AutoEscape::None
        } else {
            AutoEscape::Html
        }
    });
    bounds::add_check(&mut environment);
    environment.set_formatter(|out, state, value| {
        bounds::check(state, value)?;
        let text = match bool::try_from(value.clone()) {
            Ok(flag) => flag.to_string(),
            Err(_) if value.is_none() => String::new(),
            Err(_) => value.to_string(),
        };
        if value.is_safe() || matches!(state.auto_escape(), AutoEscape::None) {
            return Ok(out.write_str(&text)?);
        }
        Ok(out.write_str(&escaped(&text))?)
    });
    let site = url.clone();
    environment.add_filter("url", move |path: &str| site.rooted(path));
    let site = url.clone();
    environment.add_function("get_url", move |named: Kwargs| -> Result<String, Error> {
        let path: &str = named.get("path")?;
        // The address of a source file is found with the post's other addresses.
        if path.starts_with("@/") || path.contains("://") {
            return Ok(path.to_owned());
        }
        Ok(site.below(path).to_string())
    });
    add_filters(&mut environment);
    environment
}

/// Tera names the arguments of its filters, where Nunjucks and MiniJinja do not.
fn add_filters(environment: &mut Environment<'_>) {
    fn argument(given: Option<Value>, named: &Kwargs, key: &str) -> Result<Value, Error> {
        Ok(given.or(named.get(key)?).unwrap_or_default())
    }
    fn check_growth(count: usize, each: usize) -> Result<(), Error> {
        if count.saturating_mul(each) > limits::TEMPLATE_BYTES {
            return Err(ErrorKind::OutOfFuel.into());
        }
        Ok(())
    }
    type Given = Option<Value>;
    environment.add_filter("markdown", |text: String, named: Kwargs| {
        let is_inline = named.get::<Option<bool>>("inline")? == Some(true);
        let inline = if is_inline {
            INLINE.to_string()
        } else {
            String::new()
        };
        let marked = format!("{MARKDOWN_START}{inline}{text}{MARKDOWN_END}");
        Ok::<_, Error>(Value::from_safe_string(marked))
    });
    environment.add_filter(
        "default",
        |value: Value, given: Given, if_false: Option<bool>, named: Kwargs| {
            if value.is_undefined() || (if_false == Some(true) && !value.is_true()) {
                return argument(given, &named, "value");
            }
            Ok(value)
        },
    );
    environment.add_filter(
        "replace",
        |text: String, from: Given, to: Given, named: Kwargs| {
            let from = argument(from, &named, "from")?.to_string();
            let to = argument(to, &named, "to")?.to_string();
            check_growth(text.matches(&from).count(), to.len())?;
            Ok::<_, Error>(text.replace(&from, &to))
        },
    );
    environment.add_filter("split", |text: String, given: Given, named: Kwargs| {
        let separator = argument(given, &named, "pat")?.to_string();
        check_growth(text.matches(&separator).count(), size_of::<Value>())?;
        Ok::<_, Error>(text.split(&separator).map(Value::from).collect::<Value>())
    });
    environment.add_filter("join", |list: Value, given: Given, named: Kwargs| {
        let separator = argument(given, &named, "sep")?.to_string();
        let mut text = String::new();
        for (index, item) in list.try_iter()?.enumerate() {
            check_growth(1, text.len().max(index * size_of::<Value>()))?;
            text.extend([if index == 0 { "" } else { &separator }, &item.to_string()]);
        }
        Ok::<_, Error>(text)
    });
    environment.add_filter("trim_start_matches", |text: String, named: Kwargs| {
        Ok::<_, Error>(
            text.trim_start_matches(named.get::<&str>("pat")?)
                .to_owned(),
        )
    });
    environment.add_filter("trim_end_matches", |text: String, named: Kwargs| {
        Ok::<_, Error>(text.trim_end_matches(named.get::<&str>("pat")?).to_owned())
    });
    environment.add_filter("pairs", |source: Value| {
        if source.kind() == ValueKind::Map {
            return minijinja::filters::items(&source);
        }
        Ok(source)
    });
    environment.add_filter("as_str", |text: String| text);
    environment.add_filter("striptags", |text: String| html::plain_text(&text));
    environment.add_filter("slugify", |text: String| slug::ascii(&text));
    environment.add_test("starting_with", |text: String, start: &str| {
        text.starts_with(start)
    });
    environment.add_test("ending_with", |text: String, end: &str| text.ends_with(end));
    environment.add_test("containing", |whole: Value, part: Value| {
        match whole.as_str() {
            Some(text) => text.contains(&part.to_string()),
            None => whole
                .try_iter()
                .is_ok_and(|items| items.take(1 << 16).any(|item| item == part)),
        }
    });
}

fn from_liquid(value: &liquid::Value, steps: &mut u64) -> Value {
    *steps += 1;
    match value {
        liquid::Value::Array(items) => items.iter().map(|item| from_liquid(item, steps)).collect(),
        liquid::Value::Object(table) => {
            let mut ordered = OrderedTable::default();
            for (key, value) in liquid::entries(table) {
                ordered.keys.push(key.as_str().into());
                ordered.values.insert(key, from_liquid(value, steps));
            }
            Value::from_object(ordered)
        }
        liquid::Value::Scalar(scalar) if liquid::ValueView::type_name(value) != "string" => {
            let whole = scalar.to_integer().map(Value::from);
            let number = whole.or(scalar.to_float().map(Value::from));
            number
                .or(scalar.to_bool().map(Value::from))
                .unwrap_or_default()
        }
        liquid::Value::Scalar(_) => {
            let text = liquid::text(value);
            *steps += text.len() as u64 / 64;
            text.into()
        }
        _ => Value::UNDEFINED,
    }
}

/// MiniJinja's own tables are sorted, and a loop should follow the order of the file.
#[derive(Debug, Default)]
struct OrderedTable {
    keys: Vec<Value>,
    values: BTreeMap<String, Value>,
}

impl Object for OrderedTable {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.values.get(key.as_str()?).cloned()
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.keys.clone())
    }
}
