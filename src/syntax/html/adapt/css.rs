//! Splits CSS into rules and declarations with cssparser. Selectors and values stay text.

use cssparser::{CowRcStr, Delimiter, ParseError, Parser, Token};

#[derive(Clone)]
pub(super) struct Declaration<'a> {
    property: CowRcStr<'a>,
    value: &'a str,
    is_important: bool,
}

/// Declarations, of which a later one overrides an earlier one.
#[derive(Clone, Default)]
pub(super) struct Style<'a>(pub Vec<Declaration<'a>>);

impl<'a> Style<'a> {
    /// Reads a `style` attribute.
    pub(super) fn parse(text: &'a str) -> Self {
        declarations(&mut Parser::new(text))
    }

    pub(super) fn get(&self, property: &str) -> Option<&'a str> {
        let all = self.0.iter();
        let named = all.filter(|found| found.property.eq_ignore_ascii_case(property));
        // Of equals, this takes the last.
        Some(named.max_by_key(|found| found.is_important)?.value)
    }

    pub(super) fn is(&self, property: &str, keyword: &str) -> bool {
        let value = self.get(property);
        value.is_some_and(|value| value.eq_ignore_ascii_case(keyword))
    }

    /// The number in a value such as `-12.5px`.
    pub(super) fn number(&self, property: &str) -> Option<f32> {
        match *Parser::new(self.get(property)?).next().ok()? {
            Token::Number { value, .. } | Token::Dimension { value, .. } => Some(value),
            Token::Percentage { unit_value, .. } => Some(unit_value),
            _ => None,
        }
    }

    pub(super) fn value_bytes(&self) -> usize {
        self.0.iter().map(|found| found.value.len()).sum()
    }

    pub(super) fn remove(&mut self, property: &str) {
        self.0
            .retain(|found| !found.property.eq_ignore_ascii_case(property));
    }
}

pub(super) struct Rule<'a> {
    /// A list, with commas.
    pub selectors: &'a str,
    pub style: Style<'a>,
    /// It stands in `@media` or the like.
    pub is_conditional: bool,
}

pub(super) fn rules(sheet: &str) -> Vec<Rule<'_>> {
    let mut rules = Vec::new();
    read_rules(&mut Parser::new(sheet), false, &mut rules);
    rules
}

type Parsed<T> = Result<T, ParseError<()>>;

fn read_rules<'a>(parser: &mut Parser<'a>, is_conditional: bool, rules: &mut Vec<Rule<'a>>) {
    while let Some(head) = next_head(parser) {
        let _: Parsed<()> = parser.parse_nested_block(|block| {
            if !head.starts_with('@') {
                rules.push(Rule {
                    selectors: head,
                    style: declarations(block),
                    is_conditional,
                });
            } else if !is_conditional && !head.ends_with("print") {
                read_rules(block, true, rules);
            }
            Ok(())
        });
    }
}

/// What stands before the next `{`, whose block the parser is then ready to enter.
fn next_head<'a>(parser: &mut Parser<'a>) -> Option<&'a str> {
    parser.skip_whitespace();
    let mut start = parser.position();
    loop {
        match parser.next().ok()? {
            Token::CurlyBracketBlock => {
                return Some(parser.slice_from(start).trim_end_matches('{').trim());
            }
            // The end of an `@import`, or HTML's comment marks around an old style sheet.
            Token::Semicolon | Token::CDO | Token::CDC => {
                parser.skip_whitespace();
                start = parser.position();
            }
            _ => {}
        }
    }
}

fn declarations<'a>(parser: &mut Parser<'a>) -> Style<'a> {
    let mut all = Vec::new();
    while !parser.is_exhausted() {
        all.extend(parser.parse_until_after(Delimiter::Semicolon, declaration));
    }
    Style(all)
}

fn declaration<'a>(parser: &mut Parser<'a>) -> Parsed<Declaration<'a>> {
    let property = parser.expect_ident_cloned()?;
    parser.expect_colon()?;
    let value = parser.parse_until_before(Delimiter::Bang, |value| -> Parsed<_> {
        value.skip_whitespace();
        let start = value.position();
        while value.next().is_ok() {}
        let written = value.slice_from(start);
        Ok(written.split("/*").next().unwrap_or(written).trim())
    })?;
    let is_important = parser.try_parse(cssparser::parse_important).is_ok();
    Ok(Declaration {
        property,
        value,
        is_important,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_declaration_wins_unless_an_earlier_one_is_important() {
        let style =
            Style::parse("A: 1 ! IMPORTANT; a: 2; b: 1;; ?; /**/b : /**/ f(;) /**/; c:';b:3'");
        assert_eq!((style.get("a"), style.get("b")), (Some("1"), Some("f(;)")));
    }

    #[test]
    fn rules_are_found_past_comments_and_at_rules() {
        let sheet = "@import 'a{'; /* {} */ a, b {x:1} @media (y) { c {} @media (z) { d {} } } e {";
        let rules = rules(sheet);
        let found = rules
            .iter()
            .map(|rule| (rule.selectors, rule.is_conditional));
        assert!(found.eq([("a, b", false), ("c", true), ("e", false)]));
    }

    #[test]
    fn deep_blocks_use_no_stack() {
        for opening in ["{", "(", "@media{", "a{b:"] {
            assert!(rules(&opening.repeat(100_000)).len() <= 1);
        }
    }
}
