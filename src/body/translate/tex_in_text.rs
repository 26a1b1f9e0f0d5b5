//! Finds TeX between the delimiters that MathJax and KaTeX look for. Entry point: [`find`].

use std::collections::HashSet;
use std::ops::Range;

use crate::body::formulas::MathDisplay;

pub(super) struct Found<'a> {
    /// With the delimiters.
    pub range: Range<usize>,
    pub tex: &'a str,
    pub display: MathDisplay,
}

pub(super) fn find(text: &str) -> Vec<Found<'_>> {
    let mut finder = Finder {
        text,
        missing: HashSet::new(),
    };
    let (mut all, mut from) = (Vec::new(), 0);
    while let Some(rest) = text.as_bytes().get(from..)
        && let Some(at) = memchr::memchr2(b'$', b'\\', rest).map(|found| from + found)
    {
        let found = finder.at(at);
        let is_pair = matches!(text.as_bytes()[at..], [b'\\', ..] | [b'$', b'$', ..]);
        from = found
            .as_ref()
            .map_or(at + 1 + usize::from(is_pair), |found| found.range.end);
        all.extend(found);
    }
    all
}

struct Finder<'a> {
    text: &'a str,
    /// The closers that the rest of the text lacks, so that no search for them is made twice.
    missing: HashSet<&'static str>,
}

impl<'a> Finder<'a> {
    fn at(&mut self, at: usize) -> Option<Found<'a>> {
        let rest = &self.text[at..];
        let (opener, closer, display) = match rest.as_bytes() {
            [b'$', b'$', ..] => (2, "$$", MathDisplay::Block),
            [b'$', ..] => (1, "$", MathDisplay::Inline),
            [b'\\', b'[', ..] => (2, "\\]", MathDisplay::Block),
            [b'\\', b'(', ..] => (2, "\\)", MathDisplay::Inline),
            _ if rest.starts_with("\\begin{") => return self.environment(at),
            _ if rest.starts_with("\\ref{") || rest.starts_with("\\eqref{") => {
                let end = self.closer("}", at)? + 1;
                return Some(self.whole(at..end, MathDisplay::Inline));
            }
            _ => return None,
        };
        let end = self.closer(closer, at + opener)?;
        let (tex, after) = (
            &self.text[at + opener..end],
            &self.text[end + closer.len()..],
        );
        let is_formula = !tex.trim().is_empty() && (opener > 1 || is_between_dollars(tex, after));
        is_formula.then(|| Found {
            range: at..end + closer.len(),
            tex,
            display,
        })
    }

    fn whole(&self, range: Range<usize>, display: MathDisplay) -> Found<'a> {
        Found {
            tex: &self.text[range.clone()],
            range,
            display,
        }
    }

    /// Where `closer` next stands, other than after a backslash.
    fn closer(&mut self, closer: &'static str, from: usize) -> Option<usize> {
        if self.missing.contains(closer) {
            return None;
        }
        let mut places = self.text[from..]
            .match_indices(closer)
            .map(|(at, _)| from + at);
        let is_escaped = |at: usize| {
            let backslashes = self.text[from..at]
                .bytes()
                .rev()
                .take_while(|&byte| byte == b'\\');
            closer.starts_with('$') && backslashes.count() % 2 == 1
        };
        let found = places.find(|&at| !is_escaped(at));
        if found.is_none() {
            self.missing.insert(closer);
        }
        found
    }

    /// `\begin{…}` up to the `\end{…}` that matches it.
    fn environment(&mut self, at: usize) -> Option<Found<'a>> {
        const END: &str = "\\end{";
        let (mut from, mut depth) = (at, 0);
        loop {
            let end = self.closer(END, from)?;
            depth += self.text[from..end].matches("\\begin{").count();
            (from, depth) = (self.closer("}", end)? + 1, depth.saturating_sub(1));
            if depth == 0 {
                return Some(self.whole(at..from, MathDisplay::Block));
            }
        }
    }
}

/// Tells a formula from the words between two prices, or between two variables of a shell.
fn is_between_dollars(tex: &str, after: &str) -> bool {
    let is_tex = tex.contains(['\\', '^', '{']) || (tex.contains(['_', '=']) && !has_prose(tex));
    let is_symbol = tex.chars().count() == 1 && tex.starts_with(char::is_alphabetic);
    let is_padded = tex.starts_with(char::is_whitespace) || tex.ends_with(char::is_whitespace);
    let next = after.chars().next().unwrap_or(' ');
    let is_price = tex.starts_with(|first: char| first.is_ascii_digit()) && is_padded;
    if next.is_ascii_digit() || (is_price && has_prose(tex)) {
        return tex.starts_with('\\');
    }
    if next.is_ascii_alphabetic() {
        return is_symbol || tex.contains('\\');
    }
    is_tex || is_symbol || !(is_padded || has_prose(tex) || tex.ends_with(['/', ':']))
}

/// Whether it has a word that stands between blanks, and is too long for a product of variables.
fn has_prose(tex: &str) -> bool {
    const LETTERS: usize = 3;
    let is_word = |word: &str| word.len() >= LETTERS && word.chars().all(char::is_alphabetic);
    tex.contains(' ') && tex.split(' ').any(is_word)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(text: &str) -> Vec<&str> {
        find(text).iter().map(|found| found.tex).collect()
    }

    #[test]
    fn prices_and_variables_of_a_shell_are_no_formulas() {
        for text in [
            "$5 or $6, US$5/US$6.",
            "5$ and 6$.",
            "Copy it to $HOME/$(date).",
            "Set $HOME/bin:$PATH or $MY_DIR and $OTHER_DIR.",
            "It costs \\$5^2\\$ or $20 for a_b and 30$.",
            "$$ alone, \\( alone and \\begin{a} alone é\\é",
        ] {
            assert!(found(text).is_empty(), "{text}");
        }
    }

    #[test]
    fn formulas_are_found_beside_prices() {
        let text = r"$5 for $x$, the $n$th, $ a^2 $, $a+b$ \(c\) \[d\] $$e\$ $$ \eqref{f}";
        let all = ["x", "n", " a^2 ", "a+b", "c", "d", r"e\$ ", r"\eqref{f}"];
        assert_eq!(found(text), all);
        assert_eq!(found("设$a+b$为$n$个"), ["a+b", "n"]);
        let nested = r"\begin{a}\begin{b}x\end{b}\end{a}";
        assert_eq!(found(&format!("{nested} y")), [nested]);
    }
}
