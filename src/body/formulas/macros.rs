//! Rewrites the TeX that MathJax and KaTeX take into the smaller TeX that math-core knows.
//! Entry point: [`Macros::expand`].

use std::borrow::Cow;
use std::collections::HashMap;

/// Uses of macros in one formula. KaTeX's `maxExpand` is the same.
const EXPANSIONS: usize = 1000;
/// What a formula may grow to by its macros. MathJax's `maxBuffer` is 5 KiB.
const EXPANDED_BYTES: usize = 64 << 10;

/// A command that math-core lacks: its name, how many arguments it takes, and what serves instead.
#[rustfmt::skip]
const STAND_INS: [(&str, usize, &str); 25] = [
    ("boxed", 1, "{#1}"), ("bbox", 1, "{#1}"), ("textcolor", 2, "{#2}"), ("colorbox", 2, "\\text{#2}"),
    ("mbox", 0, "\\text"), ("hbox", 0, "\\text"), ("fbox", 0, "\\text"), ("textup", 0, "\\text"),
    ("substack", 1, "{\\begin{subarray}{c}#1\\end{subarray}}"), ("ref", 0, "\\eqref"),
    ("LaTeX", 0, "\\text{LaTeX}"), ("TeX", 0, "\\text{TeX}"), ("KaTeX", 0, "\\text{KaTeX}"),
    ("require", 1, ""), ("leftroot", 1, ""), ("uproot", 1, ""),
    ("tiny", 0, ""), ("small", 0, ""), ("normalsize", 0, ""), ("large", 0, ""), ("Large", 0, ""),
    ("LARGE", 0, ""), ("huge", 0, ""),
    // Writers escape a star from Markdown, and Markdown makes one backslash of a line's last two.
    ("*", 0, "*"), ("\n", 0, "\\\\"),
];

/// An environment that math-core lacks, how many arguments it takes, and the most similar one.
#[rustfmt::skip]
const ENVIRONMENTS: [(&str, usize, &str); 11] = [
    ("eqnarray", 0, "darray"), ("eqnarray*", 0, "darray"), ("split", 0, "aligned"),
    ("alignat", 1, "align"), ("alignat*", 1, "align*"), ("alignedat", 1, "aligned"),
    ("flalign", 0, "align"), ("flalign*", 0, "align*"), ("multline*", 0, "gather*"),
    ("smallmatrix", 0, "matrix"), ("displaymath", 0, "equation*"),
];

/// How much of a formula's looks is given up so that it can be converted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Care {
    Faithful,
    /// Tags become text, and labels, colours and rules go, since math-core takes them in few places.
    Plain,
}

/// What a post has defined so far. A definition holds for the formulas after it.
#[derive(Default)]
pub(super) struct Macros(HashMap<String, (usize, String)>);

impl Macros {
    /// An error is the end of a sentence about the formula.
    pub(super) fn expand(&mut self, tex: &str, care: Care) -> Result<String, String> {
        let has_cells = tex.contains("\\begin") || tex.contains("\\\\");
        let (mut out, mut input, mut expansions) = (String::new(), Cow::from(tex), 0);
        let mut done = 0;
        while let Some(found) = input[done..].find('\\') {
            out.push_str(&input[done..done + found]);
            let mut rest = Reader(&input[done + found..]);
            let name = rest.command().unwrap_or("");
            let Some(text) = self.replacement(name, &mut rest, care, has_cells, &mut out) else {
                done = input.len() - rest.0.len();
                continue;
            };
            expansions += 1;
            if expansions > EXPANSIONS || out.len() + text.len() > EXPANDED_BYTES {
                return Err("its macros do not end".to_owned());
            }
            // A command ends at a blank, and must not take in the letters that now follow it.
            let ends_in_command = |text: &str| {
                let before = text.trim_end_matches(|last: char| last.is_ascii_alphabetic());
                before.len() < text.len() && before.ends_with('\\')
            };
            let gap = |text: &str| if ends_in_command(text) { " " } else { "" };
            out.push_str(gap(&out));
            (input, done) = ([&text, gap(&text), rest.0].concat().into(), 0);
        }
        Ok(out + &input[done..])
    }

    /// The text that is read in place of the command `name` and its arguments. If there is none,
    /// what the command means has been written to `out`.
    fn replacement(
        &mut self,
        name: &str,
        rest: &mut Reader<'_>,
        care: Care,
        has_cells: bool,
        out: &mut String,
    ) -> Option<String> {
        let own = self.0.get(name).map(|(count, text)| (*count, &**text));
        let stand_in = STAND_INS.iter().find(|(known, ..)| *known == name);
        if let Some((count, text)) = own.or(stand_in.map(|&(_, count, text)| (count, text))) {
            return Some(with_arguments(text, count, rest));
        }
        let is_plain = care == Care::Plain;
        match name {
            "newcommand"
            | "renewcommand"
            | "providecommand"
            | "def"
            | "gdef"
            | "DeclareMathOperator" => self.0.extend(definition(name, rest)),
            "begin" | "end" => {
                push_environment(name, rest, out);
                return None;
            }
            "text" => return text_with_formulas(rest, out),
            "left" | "right" if rest.skip("<") => return Some(format!("\\{name}\\langle")),
            "left" | "right" if rest.skip(">") => return Some(format!("\\{name}\\rangle")),
            "big" | "Big" | "bigg" | "Bigg" if is_plain => _ = rest.skip("."),
            "tag" if is_plain => {
                let label = if rest.skip("*") { "#1" } else { "(#1)" };
                let text = format!("\\qquad\\text{{{label}}}\\notag");
                return Some(with_arguments(&text, 1, rest));
            }
            "label" if is_plain => _ = rest.argument(),
            "hspace" if is_plain => {
                _ = (rest.skip("*"), rest.argument());
                return Some("\\quad".to_owned());
            }
            "hline" if is_plain => {}
            // math-core 0.7 panics if one of these is in force at the end of a cell or a row.
            "color" if has_cells || is_plain => _ = (rest.optional(), rest.argument()),
            "displaystyle" | "textstyle" | "scriptstyle" | "scriptscriptstyle" if has_cells => {}
            _ => {
                // math-core would take the star of `\omega*x` for a part of the name.
                let is_factor =
                    rest.0.starts_with('*') && !matches!(name, "operatorname" | "tag" | "\\");
                out.extend(["\\", name, if is_factor { " " } else { "" }]);
                return None;
            }
        }
        Some(String::new())
    }
}

/// `text` with the next `count` arguments in place of `#1`, `#2` and so on.
fn with_arguments(text: &str, count: usize, rest: &mut Reader<'_>) -> String {
    if count > 0 {
        rest.optional();
    }
    let arguments: Vec<&str> = (0..count).map(|_| rest.argument()).collect();
    let mut pieces = text.split('#');
    let mut filled = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let number = piece.chars().next().and_then(|digit| digit.to_digit(10));
        let argument = number.and_then(|number| arguments.get((number as usize).checked_sub(1)?));
        match argument {
            _ if filled.len() > EXPANDED_BYTES => break,
            Some(argument) if filled.ends_with(char::is_alphabetic) => {
                filled.extend([" ", argument, &piece[1..]]);
            }
            Some(argument) => filled.extend([argument, &piece[1..]]),
            None => filled.extend(["#", piece]),
        }
    }
    filled
}

/// Reads what follows `\newcommand` or the like.
fn definition(command: &str, rest: &mut Reader<'_>) -> Option<(String, (usize, String))> {
    let star = if rest.skip("*") { "*" } else { "" };
    let name = rest.argument().trim().strip_prefix('\\')?.to_owned();
    let mut count = rest.optional().and_then(|count| count.parse().ok());
    while rest.skip("#") {
        count = rest.argument().parse().ok();
    }
    let text = match command {
        "DeclareMathOperator" => format!("\\operatorname{star}{{{}}}", rest.argument()),
        _ => rest.argument().to_owned(),
    };
    // TeX has nine parameters at most.
    Some((name, (count.unwrap_or(0).min(9), text)))
}

fn push_environment(command: &str, rest: &mut Reader<'_>, out: &mut String) {
    let name = rest.argument();
    let mut similar = ENVIRONMENTS.into_iter();
    let similar = similar.find(|(lacking, ..)| *lacking == name);
    let (_, count, known) = similar.unwrap_or((name, 0, name));
    out.extend(["\\", command, "{", known, "}"]);
    if command == "begin" {
        (0..count).for_each(|_| _ = rest.argument());
        if name.starts_with("eqnarray") {
            out.push_str("{rcl}");
        }
    }
}

/// Cuts `\text{a $b$ c}` into texts and formulas. Any other text is left to be read on.
fn text_with_formulas(rest: &mut Reader<'_>, out: &mut String) -> Option<String> {
    let mut after = Reader(rest.0);
    let words = after.argument();
    if !words.contains('$') || words.contains("\\$") {
        out.push_str("\\text");
        return None;
    }
    *rest = after;
    let pieces = words.split('$').zip(["\\text{", "{"].into_iter().cycle());
    let pieces: String = pieces
        .flat_map(|(piece, start)| [start, piece, "}"])
        .collect();
    Some(format!("{{{pieces}}}"))
}

/// The TeX that has not been read yet.
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(length);
        taken
    }

    fn skip(&mut self, start: &str) -> bool {
        let after = self.0.trim_start().strip_prefix(start);
        after.inspect(|after| self.0 = after).is_some()
    }

    /// The name of the command that comes next: letters, or one other character.
    fn command(&mut self) -> Option<&'a str> {
        self.0 = self.0.strip_prefix('\\')?;
        let letters = self.0.bytes().take_while(u8::is_ascii_alphabetic).count();
        let first = self.0.chars().next().map_or(0, char::len_utf8);
        Some(self.take(letters.max(first)))
    }

    /// An argument in square brackets.
    fn optional(&mut self) -> Option<&'a str> {
        let (inner, after) = self.0.strip_prefix('[')?.split_once(']')?;
        self.0 = after;
        Some(inner)
    }

    /// A group without its braces, a command or a character.
    fn argument(&mut self) -> &'a str {
        self.0 = self.0.trim_start();
        let (start, mut depth) = (self.0, 0_usize);
        loop {
            if self.command().is_none() {
                match self.take(self.0.chars().next().map_or(0, char::len_utf8)) {
                    "{" => depth += 1,
                    "}" => depth = depth.saturating_sub(1),
                    _ => {}
                }
            }
            if depth == 0 || self.0.is_empty() {
                let whole = &start[..start.len() - self.0.len()];
                let inner = whole
                    .strip_prefix('{')
                    .and_then(|all| all.strip_suffix('}'));
                return inner.unwrap_or(whole);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_definition_holds_for_later_formulas() {
        let mut macros = Macros::default();
        let mut expand = |tex| macros.expand(tex, Care::Faithful).unwrap();
        let definitions =
            r"\newcommand{\v}[1]{\vec#1}\def\p#1#2{\v{#1}\cdot#2}\DeclareMathOperator\tr{tr}";
        assert_eq!(expand(definitions), "");
        assert_eq!(
            expand(r"\tr\p a{\{b}c"),
            r"\operatorname{tr}\vec a\cdot \{bc"
        );
    }

    #[test]
    fn macros_that_never_end_are_an_error() {
        for tex in [
            r"\def\a{\a}\a",
            r"\def\a#1{\a{#1#1#1}}\a x",
            r"\def\a{x\a\a}\a",
        ] {
            assert!(
                Macros::default().expand(tex, Care::Faithful).is_err(),
                "{tex}"
            );
        }
    }
}
