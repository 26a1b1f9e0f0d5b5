//! Liquid's own tags. The evaluator says which parts of a block run, and they are expanded here,
//! since they may hold tags of any family.

use super::arguments::Arguments;
use super::expander::{Expander, Interrupt};
use super::tag::{Piece, Tag};
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::liquid::{self, Failure, Value};

/// The parts of a block, each with the tag that opens it: its own, `elsif`, `when` or `else`.
fn branches<'p, 't>(tag: &'p Tag<'t>) -> Vec<(&'p Tag<'t>, &'p [Piece<'t>])> {
    let (mut found, mut opener, mut start) = (Vec::new(), tag, 0);
    let pieces = tag.inner.as_deref().unwrap_or_default();
    for (index, piece) in pieces.iter().enumerate() {
        if let Piece::Tag(divider) = piece
            && matches!(divider.name, "elsif" | "elif" | "when" | "else")
        {
            found.push((opener, &pieces[start..index]));
            (opener, start) = (divider, index + 1);
        }
    }
    found.push((opener, &pieces[start..]));
    found
}

/// The variables of one turn of a loop. Nunjucks may name several, as in `for key, value in table`.
fn unpack(names: &str, item: Value) -> Vec<(String, Value)> {
    let values = match item {
        Value::Array(values) if names.contains(',') => values,
        whole => vec![whole],
    };
    let names = names.split(',').map(|name| name.trim().to_owned());
    names.zip(values).collect()
}

impl Expander<'_, '_> {
    /// Returns whether `tag` is one of them.
    pub(super) fn flow(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<bool, Diagnostic> {
        let start = out.len();
        let is_in_loop = self.variables.own.starts("forloop");
        match tag.name {
            "" if tag.arguments.starts_with('#') => {}
            "echo" => out.push_str(&liquid::text(&self.value(tag, tag.arguments)?)),
            "assign" | "set" if tag.inner.is_none() => {
                let Some((name, expression)) = tag.arguments.split_once('=') else {
                    return Ok(false);
                };
                let value = self.value(tag, expression)?;
                self.variables.own.assign(name.trim(), value);
            }
            "capture" | "set" => {
                let text = Value::scalar(self.inner(tag)?);
                self.variables
                    .own
                    .assign(tag.arguments.trim_matches(['"', '\'']), text);
            }
            "break" if is_in_loop => self.interrupt = Some(Interrupt::Break),
            "continue" if is_in_loop => self.interrupt = Some(Interrupt::Continue),
            "increment" | "decrement" => {
                let counter = self.counters.entry(tag.arguments.to_owned()).or_default();
                let (before, step) = (*counter, if tag.name == "increment" { 1 } else { -1 });
                *counter += step;
                out.push_str(&before.min(*counter).to_string());
            }
            "cycle" => self.cycle(tag, out)?,
            "if" | "unless" | "case" if tag.inner.is_some() => self.choose(tag, out)?,
            "for" if tag.inner.is_some() && tag.arguments.contains(" in ") => {
                self.repeat(tag, out)?
            }
            "liquid" => {
                let lines = tag.arguments.lines().map(|line| format!("{{% {line} %}}"));
                let tags: String = lines
                    .filter(|tag| !tag[2..].trim_start().starts_with('%'))
                    .collect();
                self.run_text(&tags, tag.offset, out)?;
            }
            _ => return Ok(false),
        }
        if tag.is_silent
            && out
                .get(start..)
                .is_some_and(|written| written.trim().is_empty())
        {
            out.truncate(start);
        }
        Ok(true)
    }

    fn cycle(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<(), Diagnostic> {
        self.spend(tag.offset, tag.arguments.len())?;
        let terms = Arguments::parse(tag.arguments);
        let after_group = terms.words().position(|word| word.ends_with(':'));
        let choices = &terms.positional[after_group.map_or(0, |at| at + 1)..];
        let counter = self
            .counters
            .entry(format!("cycle {}", tag.arguments))
            .or_default();
        let turn = counter.unsigned_abs() % choices.len().max(1);
        *counter += 1;
        match choices.get(turn) {
            Some(choice) if choice.is_quoted => out.push_str(&choice.text),
            Some(choice) => out.push_str(&liquid::text(&self.value(tag, &choice.text)?)),
            None => {}
        }
        Ok(())
    }

    fn choose(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<(), Diagnostic> {
        self.spend(tag.offset, tag.inner.as_ref().map_or(0, Vec::len))?;
        for (opener, pieces) in branches(tag) {
            let (condition, scope) = (opener.arguments, &self.variables);
            let is_taken = match opener.name {
                "else" => Ok(true),
                "case" => Ok(false),
                "when" => self.evaluator.matches(tag.arguments, condition, scope),
                "unless" => self.evaluator.holds(condition, scope).map(|holds| !holds),
                _ => self.evaluator.holds(condition, scope),
            };
            self.check_variables(opener)?;
            match is_taken {
                Ok(false) => continue,
                Ok(true) => {}
                Err(Failure::TooLarge) => return Err(self.too_large(opener.offset)),
                Err(Failure::Unreadable) => {
                    let message = format!(
                        "the condition {} cannot be read, and was taken as true",
                        quoted(condition)
                    );
                    self.fall_short(opener, message, "simplify it")?;
                }
            }
            return self.run(pieces, out);
        }
        Ok(())
    }

    fn repeat(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<(), Diagnostic> {
        let (name, list) = tag.arguments.split_once(" in ").unwrap_or_default();
        let items = self.evaluator.items(list, &self.variables);
        let is_unknowable = self.check_variables(tag)?;
        let items = match items {
            Err(Failure::TooLarge) => return Err(self.too_large(tag.offset)),
            _ if is_unknowable => {
                if !tag.is_silent {
                    self.push_page_link(out);
                }
                return Ok(());
            }
            Ok(Some(items)) => items,
            // An include often loops over an argument that was not given.
            Ok(None) if self.is_in_include => Vec::new(),
            Ok(None) | Err(Failure::Unreadable) => {
                let message = format!(
                    "the loop over {} has no items here, and was left out",
                    quoted(list.trim())
                );
                self.fall_short(tag, message, "set it in the post's front matter")?;
                Vec::new()
            }
        };
        self.spend(tag.offset, tag.inner.as_ref().map_or(0, Vec::len))?;
        let (parts, length) = (branches(tag), items.len());
        if let (0, Some((_, otherwise))) = (length, parts.get(1)) {
            self.run(otherwise, out)?;
        }
        for (index, item) in items.into_iter().enumerate() {
            self.spend(tag.offset, name.len())?;
            let mut locals = unpack(name, item);
            locals.push(("forloop".to_owned(), liquid::forloop(index, length)));
            let outer = self.variables.own.enter(locals);
            self.run(parts[0].1, out)?;
            self.variables.own.leave(outer);
            if self.interrupt.take() == Some(Interrupt::Break) {
                break;
            }
        }
        Ok(())
    }
}
