//! Keeps a template from overflowing MiniJinja's stack. Entry point: [`is_too_deep`].
//!
//! MiniJinja bounds brackets and blocks within each other. But it makes a level of its tree for
//! each link of a chain such as `a + b + c` or `elif … elif`, and walks those without a bound.

/// Operators in one tag, and `elif` tags in one template.
pub(super) const MOST_LINKS: usize = 200;

pub(super) fn is_too_deep(template: &str) -> bool {
    let (mut rest, mut branches) = (template, 0);
    while let Some((_, after)) = rest.split_once('{') {
        rest = match after.as_bytes().first() {
            Some(b'#') => after[1..].split_once("#}").map_or("", |(_, rest)| rest),
            Some(&opener @ (b'{' | b'%')) => {
                let closer = if opener == b'{' { "}}" } else { "%}" };
                let tag = read_tag(&after[1..], closer);
                branches += usize::from(tag.name.starts_with("elif"));
                if tag.operators > MOST_LINKS || branches > MOST_LINKS {
                    return true;
                }
                if opener == b'%' && tag.name == "raw" {
                    after_raw(tag.rest)
                } else {
                    tag.rest
                }
            }
            _ => after,
        };
    }
    false
}

struct Tag<'a> {
    name: &'a str,
    operators: usize,
    /// The text after it.
    rest: &'a str,
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn read_tag<'a>(mut rest: &'a str, closer: &str) -> Tag<'a> {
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
    Tag {
        name: name.unwrap_or(""),
        operators,
        rest,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_minijinja_reads_as_code_counts() {
        let chain = " + a".repeat(MOST_LINKS + 1);
        for start in [
            "{{ '}}'",
            "{# {{ ' #}{{ a",
            "{% raw %}{{ '{% endraw %}{{ {1: {2: 3}}",
        ] {
            assert!(is_too_deep(&[start, &chain, "}}"].concat()), "{start}");
        }
        for start in ["{{ a }}", "{{ '", "{#", "{% raw %}{{ a"] {
            assert!(!is_too_deep(&[start, &chain].concat()), "{start}");
        }
    }
}
