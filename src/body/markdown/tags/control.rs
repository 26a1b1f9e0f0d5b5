//! Liquid's own tags: variables, conditions and loops.

use super::Expander;
use super::parse::{Piece, Tag};
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::liquid::{Failure, Value, split_unquoted};

/// The parts of a block, each with the tag that opens it: the block's own, `elsif`, `when` or `else`.
fn branches<'p, 't>(tag: &'p Tag<'t>) -> Vec<(&'p Tag<'t>, &'p [Piece<'t>])> {
    let (mut found, mut opener, mut start) = (Vec::new(), tag, 0);
    let pieces = tag.inner.as_deref().unwrap_or_default();
    for (index, piece) in pieces.iter().enumerate() {
        if let Piece::Tag(
            divider @ Tag {
                name: "elsif" | "elif" | "when" | "else",
                ..
            },
        ) = piece
        {
            found.push((opener, &pieces[start..index]));
            (opener, start) = (divider, index + 1);
        }
    }
    found.push((opener, &pieces[start..]));
    found
}

impl Expander<'_, '_> {
    /// Returns whether `tag` is one of them.
    pub(super) fn control(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<bool, Diagnostic> {
        match tag.name {
            "" if tag.arguments.starts_with('#') => {}
            "echo" => out.push_str(&self.value(tag, tag.arguments)?.text()),
            "assign" | "set" => {
                let Some((name, expression)) = tag.arguments.split_once('=') else {
                    return Ok(false);
                };
                let value = self.value(tag, expression)?;
                self.variables
                    .assigned
                    .insert(name.trim().to_owned(), value);
            }
            "capture" => {
                let text = self.inner(tag)?;
                self.variables.assigned.insert(
                    tag.arguments.trim_matches(['"', '\'']).to_owned(),
                    Value::Text(text),
                );
            }
            "if" | "unless" | "case" if tag.inner.is_some() => self.choose(tag, out)?,
            "for" if tag.inner.is_some() => return self.repeat(tag, out),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn holds(&mut self, tag: &Tag<'_>, condition: &str) -> Result<bool, Diagnostic> {
        self.spend(tag.offset, condition.len())?;
        match self.evaluator.condition(condition, &self.variables) {
            Err(Failure::TooLarge) => Err(self.too_large(tag.offset)),
            Err(Failure::Unreadable) => {
                self.warn(
                    tag,
                    format!(
                        "the condition {} cannot be read, and was taken as true",
                        quoted(condition)
                    ),
                    "simplify it",
                );
                Ok(true)
            }
            Ok(holds) => Ok(holds),
        }
    }

    fn branches<'p, 't>(
        &mut self,
        tag: &'p Tag<'t>,
    ) -> Result<Vec<(&'p Tag<'t>, &'p [Piece<'t>])>, Diagnostic> {
        self.spend(tag.offset, tag.inner.as_ref().map_or(0, Vec::len))
            .map(|()| branches(tag))
    }

    fn choose(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<(), Diagnostic> {
        for (opener, pieces) in self.branches(tag)? {
            let is_taken = match opener.name {
                "else" => true,
                "case" => false,
                "unless" => !self.holds(opener, opener.arguments)?,
                "when" => {
                    let mut any = false;
                    for choice in split_unquoted(opener.arguments, ",")
                        .into_iter()
                        .flat_map(|choices| split_unquoted(choices, " or "))
                    {
                        any |= self.holds(opener, &format!("{} == {choice}", tag.arguments))?;
                    }
                    any
                }
                _ => self.holds(opener, opener.arguments)?,
            };
            if is_taken {
                return self.run(pieces, out);
            }
        }
        Ok(())
    }

    fn repeat(&mut self, tag: &Tag<'_>, out: &mut String) -> Result<bool, Diagnostic> {
        let Some((name, rest)) = tag.arguments.split_once(" in ") else {
            return Ok(false);
        };
        let (list, options) = rest.trim().split_once(' ').unwrap_or((rest.trim(), ""));
        let option = |key: &str| {
            options
                .split_once(key)?
                .1
                .split_whitespace()
                .next()?
                .parse::<usize>()
                .ok()
        };
        let mut items = match self.value(tag, list)? {
            Value::List(items) => items,
            Value::Table(table) => table
                .entries()
                .map(|entry| Value::List(vec![entry.key().into(), entry.into()]))
                .collect(),
            Value::Nil => {
                let help = "to get what only the site's generator knows, take bodies from the built site with [built]";
                self.warn(
                    tag,
                    format!(
                        "the loop over {} has no items here, and was left out",
                        quoted(list)
                    ),
                    help,
                );
                Vec::new()
            }
            single => vec![single],
        };
        items = items
            .into_iter()
            .skip(option("offset:").unwrap_or(0))
            .take(option("limit:").unwrap_or(usize::MAX))
            .collect();
        if options.contains("reversed") {
            items.reverse();
        }
        let (parts, length) = (self.branches(tag)?, items.len());
        if let Some((_, otherwise)) = parts.get(1).filter(|_| length == 0) {
            self.run(otherwise, out)?;
        }
        for (index, item) in items.into_iter().enumerate() {
            self.spend(tag.offset, name.len())?;
            self.variables.assigned.insert(name.trim().to_owned(), item);
            self.variables.loops.push((index, length));
            self.run(parts[0].1, out)?;
            self.variables.loops.pop();
        }
        Ok(true)
    }
}
