//! Finds the tags of a template as MiniJinja would, without parsing them. Entry point: [`tags`].

pub(super) struct Tag<'a> {
    /// Its first word.
    pub name: &'a str,
    /// All between its braces.
    pub code: &'a str,
    pub operators: usize,
    /// The offset of the text after it.
    pub end: usize,
    is_statement: bool,
}

/// Those that are outside comments and `raw` blocks.
pub(super) fn tags(template: &str) -> impl Iterator<Item = Tag<'_>> {
    let mut rest = template;
    std::iter::from_fn(move || {
        loop {
            (_, rest) = rest.split_once('{')?;
            match rest.as_bytes().first() {
                Some(b'#') => rest = rest[1..].split_once("#}").map_or("", |(_, rest)| rest),
                Some(b'{' | b'%') => {
                    let tag = read_tag(template, template.len() - rest.len());
                    rest = &template[tag.end..];
                    if tag.is_statement && tag.name == "raw" {
                        rest = after_raw(rest);
                    }
                    return Some(tag);
                }
                _ => {}
            }
        }
    })
}

impl<'a> Tag<'a> {
    /// What follows its name.
    fn arguments(&self) -> &'a str {
        let after_name = self.code.split_once(self.name).map_or("", |(_, rest)| rest);
        after_name.trim_end_matches(['-', '+'])
    }

    /// The two sides of `{% set a = b %}`.
    pub(super) fn assignment(&self) -> Option<(&'a str, &'a str)> {
        let (target, value) = self.arguments().split_once('=')?;
        (self.is_statement && self.name == "set").then(|| (target.trim(), value))
    }

    /// The names to which it gives values, and perhaps some other words.
    pub(super) fn bound_names(&self) -> Vec<&'a str> {
        let arguments = self.arguments();
        let targets = match self.name {
            _ if !self.is_statement => None,
            "set" => self.assignment().map(|(target, _)| target),
            "for" => arguments.split(" in ").next(),
            "with" | "macro" | "call" => Some(arguments),
            _ => None,
        };
        let words = targets.unwrap_or("").split(|character| !is_word(character));
        words.filter(|word| !word.is_empty()).collect()
    }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// `opener` is the offset of the tag's second character.
fn read_tag(template: &str, opener: usize) -> Tag<'_> {
    let is_statement = template[opener..].starts_with('%');
    let closer = if is_statement { "%}" } else { "}}" };
    let mut rest = &template[opener + 1..];
    let (mut name, mut operators, mut braces) = (None, 0, 0usize);
    while let Some(first) = rest.chars().next()
        && !(braces == 0 && rest.starts_with(closer))
    {
        let length = match first {
            '"' | '\'' => string_length(rest, first),
            _ if is_word(first) => rest.len() - rest.trim_start_matches(is_word).len(),
            _ => first.len_utf8(),
        };
        let token;
        (token, rest) = rest.split_at(length);
        match token {
            "{" => braces += 1,
            "}" => braces = braces.saturating_sub(1),
            "and" | "or" | "not" | "if" | "in" | "is" => operators += 1,
            _ if "+-*/%~.|([<>=".contains(first) => operators += 1,
            // A number ends before a word that follows it at once, as in `1or`.
            _ if first.is_ascii_digit() && token.contains(char::is_alphabetic) => operators += 1,
            _ => {}
        }
        if name.is_none() && is_word(first) {
            name = Some(token);
        }
    }
    let code_end = template.len() - rest.len();
    Tag {
        name: name.unwrap_or(""),
        code: &template[opener + 1..code_end],
        operators,
        end: template.len().min(code_end + closer.len()),
        is_statement,
    }
}

/// With its quotes.
fn string_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        if character == '\\' {
            characters.next();
        } else if character == quote {
            return at + 1;
        }
    }
    text.len()
}

fn after_raw(mut text: &str) -> &str {
    while let Some((_, after)) = text.split_once("{%") {
        let name = after.trim_start_matches(['-', '+']).trim_start();
        if let Some(rest) = name.strip_prefix("endraw")
            && rest
                .trim_start()
                .trim_start_matches(['-', '+'])
                .starts_with("%}")
        {
            return rest;
        }
        text = after;
    }
    ""
}
