//! Runs the site's own plain templates: Liquid and Nunjucks includes, and Zola's shortcodes.
//!
//! One that fails leaves nothing behind but the reason, and its tag counts as unknown.

use std::cell::Cell;

use super::arguments::{Argument, Arguments};
use super::context::TagContext;
use super::expander::Expander;
use super::protected;
use super::scope::string;
use super::tag::{Family, Tag};
use super::template_files::TemplateFile;
use crate::diagnostic::{Code, Diagnostic, quoted};
use crate::syntax::jinja::SiteTemplate;
use crate::syntax::liquid::{self, Value};
use crate::syntax::paths;

/// What looking for a template counts as, where no cache spares the work.
const SEARCH_STEPS: u64 = 100;

/// Why a template cannot be used, for a message.
struct Reason(String);

impl From<Diagnostic> for Reason {
    fn from(fault: Diagnostic) -> Self {
        if fault.is(Code::Limit) {
            return Self("it goes past the limits".to_owned());
        }
        Self(fault.message().to_owned())
    }
}

impl Expander<'_, '_> {
    /// Returns nothing if the site has no template for `tag`.
    pub(super) fn site_template(
        &mut self,
        tag: &Tag<'_>,
        out: &mut String,
    ) -> Option<Result<(), String>> {
        let syntax = self.context.syntax;
        if tag.family == Family::Zola {
            let files = self.context.template_files;
            let folders = files.folders(syntax.templates);
            let find =
                |extension| files.find(&folders, &format!("shortcodes/{}.{extension}", tag.name));
            let file = find("html").or_else(|| find("md"))?;
            return Some(self.attempt(tag, out, |this| this.shortcode(tag, &file, &folders)));
        }
        if syntax.includes.is_empty() || tag.family != Family::Liquid {
            return None;
        }
        if matches!(tag.name, "import" | "from") {
            self.imports.push_str(tag.written);
            return Some(Ok(()));
        }
        tag.is_include()
            .then(|| self.attempt(tag, out, |this| this.include(tag)))
    }

    /// Returns whether `tag` calls a macro that the post has imported, and that could be run.
    pub(super) fn call_macro(&mut self, tag: &Tag<'_>, out: &mut String) -> bool {
        if self.imports.is_empty() || !tag.arguments.contains('(') {
            return false;
        }
        let call = |this: &mut Self| {
            let text = format!("{}{}", this.imports, tag.written);
            this.spend(tag.offset, text.len())?;
            let files = this.context.template_files;
            let folders = files.folders(this.context.syntax.includes);
            let loaded = Cell::new(0);
            let load = |name: &str| {
                let text = files.find(&folders, name)?.text;
                loaded.set(loaded.get() + text.len());
                Some(text)
            };
            let template = SiteTemplate::compile("post", &text, &this.context.site.url, &load);
            this.work.steps += SEARCH_STEPS;
            this.spend(tag.offset, loaded.get())?;
            this.render(tag, &template.map_err(Reason)?)
        };
        self.attempt(tag, out, call).is_ok()
    }

    /// Appends what `run` gives. If it fails, all is as before but for what it has assigned.
    fn attempt(
        &mut self,
        tag: &Tag<'_>,
        out: &mut String,
        run: impl FnOnce(&mut Self) -> Result<String, Reason>,
    ) -> Result<(), String> {
        let (is_outermost, depth) = (!self.is_in_include, self.depth);
        let locals = self.variables.own.enter([]);
        if is_outermost {
            self.swap_budgets();
            self.is_in_include = true;
        }
        let result = self
            .spend(tag.offset, 0)
            .map_err(Reason::from)
            .and_then(|()| run(self));
        if is_outermost {
            self.swap_budgets();
            self.is_in_include = false;
        }
        self.variables.own.leave(locals);
        self.depth = depth;
        out.push_str(&result.map_err(|Reason(reason)| reason)?);
        Ok(())
    }

    fn swap_budgets(&mut self) {
        std::mem::swap(&mut self.evaluator, &mut self.other_budget.0);
        std::mem::swap(&mut self.work, &mut self.other_budget.1);
    }

    fn include(&mut self, tag: &Tag<'_>) -> Result<String, Reason> {
        // Only the name of the file may hold `{{ }}`.
        let name_end = name_length(tag.arguments);
        let (name, rest) = tag.arguments.split_at(name_end);
        let name = self.included_name(tag, name)?;
        let files = self.context.template_files;
        let own_folders = files.folders(self.context.syntax.includes);
        let mut folders = own_folders.clone();
        if tag.name == "include_relative" || name.starts_with("./") || name.starts_with("../") {
            folders.insert(0, paths::folder_of(&self.context.post.file).to_owned());
        }
        let find = |extension: &&str| files.find(&folders, &format!("{name}{extension}"));
        let Some(file) = ["", ".liquid", ".html"].iter().find_map(find) else {
            self.work.steps += SEARCH_STEPS;
            return Err(Reason("the site has no such file".to_owned()));
        };
        let variables = self.included_variables(tag, rest, &name)?;
        if matches!(paths::split_extension(&file.path).1, "njk" | "nunjucks") {
            self.variables.own.enter(variables);
            let template = files.compile(&file, &own_folders, &self.context.site.url);
            return self.render(tag, &*template.map_err(Reason)?);
        }
        let parts = protected::protected_parts(&file.text, self.context.syntax, false);
        let offset = Some(tag.offset);
        let text = protected::withhold(&file.text, &parts, offset, self.context, self.embeds);
        // `render` shows a template nothing but its arguments.
        let mut hidden = None;
        if tag.name == "render" {
            hidden = Some(std::mem::take(&mut self.variables.own));
        }
        self.variables.own.enter(variables);
        let mut out = String::new();
        let result = self.run_text(&text, tag.offset, &mut out);
        if let Some(own) = hidden {
            self.variables.own = own;
        }
        result?;
        Ok(out)
    }

    /// Jekyll takes a bare word for a file's name, and Eleventy for a variable that holds one.
    fn included_name(&mut self, tag: &Tag<'_>, written: &str) -> Result<String, Diagnostic> {
        let name = self.interpolate(tag, written)?;
        let name = name.trim_end_matches(',');
        if let Some(quoted) = liquid::unquote(name) {
            return Ok(quoted.to_owned());
        }
        let is_variable = self.context.syntax.bare_keys;
        match self.evaluator.value(name, &self.variables) {
            Ok(value @ Value::Scalar(_)) if is_variable => Ok(liquid::text(&value).into_owned()),
            _ => {
                self.variables.unknowable.take();
                Ok(name.to_owned())
            }
        }
    }

    /// Jekyll passes `key=value` as a member of `include`. Liquid itself passes `key: value` and
    /// `with value as key` as variables.
    fn included_variables(
        &mut self,
        tag: &Tag<'_>,
        written: &str,
        file: &str,
    ) -> Result<Vec<(String, Value)>, Reason> {
        let arguments = Arguments::parse_named_by(written, &['=', ':']);
        let own_name = paths::split_extension(paths::name_of(file)).0;
        let with = match &arguments.positional[..] {
            [] => None,
            [with, value] if with.text == "with" => Some((own_name, value)),
            [with, value, _, name] if with.text == "with" => Some((&*name.text, value)),
            [word, ..] => return Err(Reason(format!("{} is not understood", quoted(&word.text)))),
        };
        let named = arguments
            .named
            .iter()
            .map(|(key, argument)| (*key, argument));
        let mut variables = Vec::new();
        for (key, argument) in named.chain(with) {
            let value = if argument.is_quoted {
                string(&argument.text)
            } else {
                self.value(tag, &argument.text)?
            };
            variables.push((key.to_owned(), value));
        }
        let members = ("include".to_owned(), liquid::table(variables.clone()));
        if !self.context.syntax.bare_keys && tag.name != "render" {
            variables.clear();
        }
        variables.push(members);
        Ok(variables)
    }

    fn shortcode(
        &mut self,
        tag: &Tag<'_>,
        file: &TemplateFile,
        folders: &[String],
    ) -> Result<String, Reason> {
        let TagContext {
            site,
            post,
            template_files,
            ..
        } = *self.context;
        let template = template_files
            .compile(file, folders, &site.url)
            .map_err(Reason)?;
        let uses = self
            .counters
            .entry(format!("shortcode {}", file.path))
            .or_default();
        *uses += 1;
        let mut variables = vec![
            ("nth".to_owned(), Value::scalar(*uses as i64)),
            (
                "lang".to_owned(),
                string(post.language(site).map_or("en", |tag| tag.as_str())),
            ),
        ];
        if tag.inner.is_some() {
            variables.push(("body".to_owned(), string(self.inner(tag)?.trim())));
        }
        let arguments = Arguments::parse(tag.arguments);
        let named = arguments.named.iter();
        variables.extend(named.map(|(key, argument)| (key.to_string(), literal(argument))));
        self.variables.own.enter(variables);
        let text = self.render(tag, &template)?;
        if file.path.ends_with(".md") {
            return Ok(text);
        }
        // Zola reads no Markdown in the result of an HTML template. Plain text may be an address.
        let text = text.trim().to_owned();
        Ok(if text.contains('<') {
            self.embeds.hold(text)
        } else {
            text
        })
    }

    fn render(&mut self, tag: &Tag<'_>, template: &SiteTemplate) -> Result<String, Reason> {
        let rendered = template.render(&self.variables);
        self.work.steps += match &rendered {
            Ok((_, steps)) => *steps,
            Err(reason) if reason == SiteTemplate::TOO_MUCH => SiteTemplate::FUEL,
            Err(_) => SiteTemplate::FUEL / 100,
        };
        self.check_variables(tag)?;
        let (text, _) = rendered.map_err(Reason)?;
        self.spend(tag.offset, text.len())?;
        Ok(text)
    }
}

/// Up to the first blank that is outside `{{ }}` and quotes.
fn name_length(arguments: &str) -> usize {
    let (mut braces, mut in_quotes) = (0usize, false);
    let end = arguments.find(|c: char| {
        match c {
            '{' => braces += 1,
            '}' => braces = braces.saturating_sub(1),
            '"' | '\'' => in_quotes = !in_quotes,
            _ => {}
        }
        c.is_whitespace() && braces == 0 && !in_quotes
    });
    end.unwrap_or(arguments.len())
}

/// The value of an argument of a Zola shortcode.
fn literal(argument: &Argument<'_>) -> Value {
    let scalar = |argument: &Argument<'_>| match &*argument.text {
        text if argument.is_quoted => string(text),
        word @ ("true" | "false") => Value::scalar(word == "true"),
        word => liquid::number(word).unwrap_or_else(|| string(word)),
    };
    match argument.as_list() {
        Some(items) => Value::array(items.iter().map(scalar)),
        None => scalar(argument),
    }
}
