//! The user's own forms for tags and components, from `[shortcodes]`.

use std::collections::BTreeMap;

use minijinja::{Value, context};

use super::context::TagContext;
use super::stand_in::Call;
use crate::body::variables;
use crate::diagnostic::Diagnostic;
use crate::syntax::paths;
use crate::syntax::template::Template;

/// The one for a tag, a component or an included file, which may be named without its extension.
pub(in crate::body::markdown) fn find<'a>(
    context: &TagContext<'a>,
    name: &str,
) -> Option<&'a Template> {
    let shortcodes = &context.templates.shortcodes;
    shortcodes
        .get(name)
        .or_else(|| shortcodes.get(paths::split_extension(name).0))
}

/// Returns Markdown.
pub(in crate::body::markdown) fn render(
    template: &Template,
    call: &Call<'_>,
    context: &TagContext<'_>,
) -> Result<String, Diagnostic> {
    let args: Value = call.arguments.words().map(Value::from).collect();
    let named = call.arguments.named.iter();
    let named: BTreeMap<String, Value> = named
        .map(|(key, argument)| (key.to_string(), argument.text.as_ref().into()))
        .collect();
    let inner = Value::from_safe_string(call.inner.to_owned());
    let page = variables::of(context.post, context.site);
    let site = page.get_attr("site").unwrap_or_default();
    template.render(context! { args, inner, page, site, ..Value::from(named) })
}
