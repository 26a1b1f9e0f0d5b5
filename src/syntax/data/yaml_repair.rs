//! Rewrites what generators accept as YAML, though the standard or yaml-rust2 does not.
//!
//! Jekyll and MkDocs read YAML as libyaml does, most others with js-yaml, and Hexo turns leading
//! tabs into spaces first. Only text that the parser has refused comes here.

/// The text in standard YAML, with the way back to the original's offsets.
pub(super) struct Repaired {
    pub text: String,
    /// Where each change ends, here and in the original.
    changes: Vec<(usize, usize)>,
}

impl Repaired {
    pub(super) fn original_offset(&self, offset: usize) -> usize {
        let next = self.changes.partition_point(|&(end, _)| end <= offset);
        let (end, original_end) = self.changes[..next].last().copied().unwrap_or((0, 0));
        let original = original_end + (offset - end);
        match self.changes.get(next) {
            Some(&(_, limit)) => original.min(limit),
            None => original,
        }
    }
}

/// Nothing if there is nothing to repair, or if indenting would make the text far longer.
pub(super) fn repair(text: &str) -> Option<Repaired> {
    let mut repairer = Repairer {
        original: text,
        at: 0,
        repaired: Repaired {
            text: String::with_capacity(text.len()),
            changes: Vec::new(),
        },
        line_start: 0,
        parent_column: 0,
        inside: Inside::Nothing,
        brackets: 0,
    };
    while repairer.at < text.len() {
        repairer.line();
        if repairer.repaired.text.len() > 4 * text.len() + 4096 {
            return None;
        }
    }
    if repairer.repaired.changes.is_empty() {
        return None;
    }
    Some(repairer.repaired)
}

/// The scalar that may go on in the next line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Nothing,
    Plain,
    Quotes(char),
    /// The lines after `|` or `>`.
    Block,
}

struct Repairer<'a> {
    original: &'a str,
    at: usize,
    repaired: Repaired,
    /// Where the current line starts in the repaired text.
    line_start: usize,
    /// The column of the key or dash whose value is being read.
    parent_column: usize,
    inside: Inside,
    /// How many `[` and `{` are open.
    brackets: usize,
}

const BLANKS: [char; 2] = [' ', '\t'];

fn starts_with_break(text: &str) -> bool {
    text.is_empty() || text.starts_with([' ', '\t', '\n'])
}

impl<'a> Repairer<'a> {
    fn rest(&self) -> &'a str {
        &self.original[self.at..]
    }

    fn column(&self) -> usize {
        self.repaired.text.len() - self.line_start
    }

    fn keep(&mut self, bytes: usize) {
        self.repaired.text.push_str(&self.rest()[..bytes]);
        self.at += bytes;
    }

    fn replace(&mut self, bytes: usize, with: &str) {
        self.repaired.text.push_str(with);
        self.at += bytes;
        let change = (self.repaired.text.len(), self.at);
        self.repaired.changes.push(change);
    }

    fn keep_line(&mut self) {
        self.keep(self.rest().find('\n').unwrap_or(self.rest().len()));
    }

    fn line(&mut self) {
        self.line_start = self.repaired.text.len();
        self.indentation();
        let mut node_column = self.column();
        while let Some(next) = self.rest().chars().next() {
            if next == '\n' {
                return self.keep(1);
            }
            match self.inside {
                Inside::Block => self.keep_line(),
                Inside::Quotes(quote) => self.quoted(next, quote),
                Inside::Plain => self.plain(next),
                Inside::Nothing => self.between_values(next, &mut node_column),
            }
        }
    }

    fn indentation(&mut self) {
        let rest = self.rest();
        let text = rest.trim_start_matches(BLANKS);
        let blanks = &rest[..rest.len() - text.len()];
        let width = blanks.len() + blanks.matches('\t').count();
        let is_continuation =
            width > self.parent_column || text.is_empty() || text.starts_with('\n');
        let mut wanted = width;
        if self.brackets > 0 || matches!(self.inside, Inside::Quotes(_)) {
            // What quotes or brackets hold may go on in any column.
            if !is_continuation {
                wanted = self.parent_column + 1;
            }
        } else if !is_continuation {
            self.inside = Inside::Nothing;
        }
        // After a block's own spaces, a tab is a part of its text.
        let is_text = self.inside == Inside::Block && blanks.starts_with(' ');
        if wanted == blanks.len() || is_text {
            self.keep(blanks.len());
        } else {
            self.replace(blanks.len(), &" ".repeat(wanted));
        }
    }

    /// `node_column` is where the text starts that a colon would make a key.
    fn between_values(&mut self, next: char, node_column: &mut usize) {
        let after = &self.rest()[next.len_utf8()..];
        let in_brackets = self.brackets > 0;
        match next {
            ' ' => self.keep(1),
            '\t' => self.replace(1, " "),
            '#' => {
                if self.column() > 0 && !self.repaired.text.ends_with(' ') {
                    self.replace(0, " ");
                }
                self.keep_line();
            }
            '-' | '?' if !in_brackets && starts_with_break(after) => {
                self.parent_column = self.column();
                let blanks = after.len() - after.trim_start_matches(BLANKS).len();
                *node_column = self.column() + 1 + blanks;
                self.keep(1);
            }
            '-' if in_brackets && after.starts_with([',', ']', '}']) => self.replace(1, "'-'"),
            ':' if in_brackets => self.keep(1),
            ':' if starts_with_break(after) => {
                self.parent_column = *node_column;
                self.keep(1);
            }
            '"' | '\'' => {
                self.inside = Inside::Quotes(next);
                self.keep(1);
            }
            '[' | '{' => {
                self.brackets += 1;
                self.keep(1);
            }
            ']' | '}' => {
                self.brackets = self.brackets.saturating_sub(1);
                self.keep(1);
            }
            ',' => self.keep(1),
            '|' | '>' if !in_brackets => {
                let is_option = |c: char| c.is_ascii_digit() || c == '+' || c == '-';
                self.keep(1 + after.len() - after.trim_start_matches(is_option).len());
                if self.rest().starts_with('#') {
                    self.replace(0, " ");
                }
                self.inside = Inside::Block;
            }
            '&' | '!' | '*' => {
                let ends = [' ', '\t', '\n', ',', ']', '}'];
                self.keep(1 + after.find(ends).unwrap_or(after.len()));
            }
            _ => {
                self.inside = Inside::Plain;
                self.keep(next.len_utf8());
            }
        }
    }

    fn plain(&mut self, next: char) {
        let after = &self.rest()[next.len_utf8()..];
        let in_brackets = self.brackets > 0;
        match next {
            ':' if starts_with_break(after) => self.inside = Inside::Nothing,
            '#' if self.repaired.text.ends_with([' ', '\t', '\n']) => self.inside = Inside::Nothing,
            ',' | '[' | ']' | '{' | '}' if in_brackets => {
                // yaml-rust2 takes the last word of `[cat -]` for the start of a list.
                if self.repaired.text.ends_with('-') {
                    self.replace(0, " ");
                }
                self.inside = Inside::Nothing;
            }
            _ => self.keep(next.len_utf8()),
        }
    }

    fn quoted(&mut self, next: char, quote: char) {
        let rest = self.rest();
        if quote == '"' && next == '\\' {
            match surrogate_pair(rest) {
                Some(character) => self.replace(PAIR_BYTES, character.encode_utf8(&mut [0; 4])),
                None if rest[1..].starts_with(['"', '\\']) => self.keep(2),
                None => self.keep(1),
            }
        } else if quote == '\'' && rest.starts_with("''") {
            self.keep(2);
        } else {
            if next == quote {
                self.inside = Inside::Nothing;
            }
            self.keep(next.len_utf8());
        }
    }
}

const PAIR_BYTES: usize = r"\ud83d\ude00".len();

/// Exporters that are written in JavaScript escape an emoji as its two halves in UTF-16.
fn surrogate_pair(text: &str) -> Option<char> {
    let (high, low) = text.get(..PAIR_BYTES)?.split_at_checked(PAIR_BYTES / 2)?;
    let unit = |escape: &str| u16::from_str_radix(escape.strip_prefix("\\u")?, 16).ok();
    let character = char::decode_utf16([unit(high)?, unit(low)?]).next()?.ok()?;
    (character.len_utf16() == 2).then_some(character)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repair_changes_no_value_of_sound_yaml() {
        let mut random = fastrand::Rng::with_seed(14);
        let pieces = [
            "a", "é", "b: ", "\nc: ", "\n  d: ", "\n- ", "\n  ", " ", "\t", "#", "'", "\"", "\\",
            ",", "[", "]", "{", "}", "-", "|\n  ", "&x ",
        ];
        let load = yaml_rust2::YamlLoader::load_from_str;
        let mut compared = 0;
        for _ in 0..30_000 {
            let mut text = String::from("key: ");
            for _ in 0..random.usize(..8) {
                text.push_str(pieces[random.usize(..pieces.len())]);
            }
            let Some(repaired) = repair(&text) else {
                continue;
            };
            assert_eq!(repaired.original_offset(repaired.text.len()), text.len());
            if let Ok(values) = load(&text) {
                assert_eq!(load(&repaired.text), Ok(values), "{text:?}");
                compared += 1;
            }
        }
        assert!(compared > 500);
    }
}
