//! What the elements and components of MDX become.

use super::values::{Attributes, Values};
use crate::body::markdown::embeds::{self, Embeds};
use crate::body::markdown::tags::arguments::Arguments;
use crate::body::markdown::tags::stand_in::{self, Call};
use crate::body::markdown::tags::{TagContext, shortcodes};
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::xml;

/// Components of Docusaurus, Starlight and JSX itself that only arrange what they enclose.
#[rustfmt::skip]
const WRAPPERS: [&str; 8] = [
    "", "Fragment", "Tabs", "TabItem", "Admonition", "Aside", "Details", "Steps",
];

pub(super) struct StartTag<'a> {
    pub name: &'a str,
    pub written: &'a str,
    pub attributes: Attributes<'a>,
}

pub(super) struct Writer<'a> {
    pub context: &'a TagContext<'a>,
    pub values: &'a Values<'a>,
    pub embeds: &'a mut Embeds,
    pub out: &'a mut String,
}

impl Writer<'_> {
    /// The start tag of the HTML element `name`, with the attributes of `tag`.
    pub(super) fn element(&mut self, name: &str, tag: &StartTag<'_>) {
        let Attributes {
            arguments,
            bundled,
            lost_address,
        } = &tag.attributes;
        if let Some(expression) = lost_address {
            self.values.warn_of(expression);
        }
        let is_bundled = arguments
            .named("src")
            .is_some_and(|file| bundled.contains(&file));
        if name == "img" && (is_bundled || lost_address.is_some()) {
            let description = arguments.named("alt").unwrap_or("");
            let stand_in = stand_in::missing_picture(description, self.context);
            return self.out.push_str(&self.embeds.hold_embed(stand_in));
        }
        self.out.push_str(&html_start_tag(name, arguments));
        if tag.written.ends_with("/>") {
            self.out.insert(self.out.len() - 1, '/');
        }
    }

    /// `inner` is the Markdown that it encloses.
    pub(super) fn component(&mut self, tag: &StartTag<'_>, inner: &str) -> Result<(), Diagnostic> {
        let (name, arguments) = (tag.name, &tag.attributes.arguments);
        let reporter = self.context.reporter;
        let call = Call {
            name,
            arguments,
            inner,
            bundled: &tag.attributes.bundled,
        };
        let has = |key| arguments.named(key).is_some();
        if let Some(template) = shortcodes::find(self.context, name) {
            let text = shortcodes::render(template, &call, self.context);
            let text = text.map_err(|fault| reporter.place_near(tag.written, fault))?;
            self.out.push_str(&text);
        } else if matches!(name, "Image" | "Picture" | "Img") && has("src") {
            self.element("img", tag);
            self.out.push_str(inner);
        } else if name == "Link" && (has("to") || has("href")) && !inner.trim().is_empty() {
            self.element("a", tag);
            self.out.extend([inner.trim(), "</a>"]);
        } else if WRAPPERS.contains(&name) {
            if let Some(title) = arguments.first_of(&["label", "title", "summary", "value"]) {
                let title = xml::escaped(title);
                self.out.extend(["\n\n<strong>", &title, "</strong>\n\n"]);
            }
            self.out.push_str(inner);
        } else {
            let loss = stand_in::push(self.out, &call, self.context, self.embeds);
            let problem = format!("the component {} needs the site's own code", quoted(name));
            reporter.say_near(tag.written, loss.finding(&problem, name));
        }
        Ok(())
    }
}

/// With the attributes as HTML spells them.
fn html_start_tag(name: &str, arguments: &Arguments<'_>) -> String {
    let attributes = arguments.named.iter().map(|(key, argument)| {
        let key = match *key {
            "className" => "class",
            "to" => "href",
            key => key,
        };
        (key, Some(&*argument.text))
    });
    embeds::start_tag(name, &attributes.collect::<Vec<_>>())
}
