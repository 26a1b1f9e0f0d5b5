//! Highlighted code as plain lines without their numbers.
//!
//! Highlighters break lines with styles and number them with markup, and readers keep neither.

use super::outline::{Outline, Part, Place};
use crate::syntax::xml;

/// What Pygments, Rouge, Chroma, Prism, highlight.js, Shiki and others call a line's number.
const NUMBER_CLASSES: &[&str] = &["ln", "lnt", "gutter", "giallo-ln", "hljs-ln-numbers"];
const NUMBER_WORDS: &[&str] = &["lineno", "linenum", "line-num", "line_num", "linenr"];
/// What they call a line.
const LINE_CLASSES: &[&str] = &["line", "token-line", "code-line", "giallo-l"];

/// For a table that sets code beside its line numbers, the cells that hold the code.
pub(super) fn numbered_cells(page: &Outline<'_>, table: Place, in_pre: bool) -> Option<Vec<Place>> {
    let groups = page
        .children(table)
        .filter(|&place| page[place].name == "tbody");
    let rows = groups.flat_map(|group| page.children(group));
    let mut cells = Vec::new();
    for row in rows.filter(|&place| page[place].name == "tr") {
        let mut own = page.children(row).filter(|&place| page[place].name == "td");
        let (first, second) = (own.next()?, own.next());
        let is_code = |cell: Place| in_pre || page[cell].counts().code_blocks > 0;
        // A writer's own table may number its examples too, but not as code.
        let is_gutter = is_code(first)
            || (first..page[first].end)
                .take(4)
                .any(|place| is_marked_as_number(&page[place]));
        match second {
            Some(code) if is_gutter && is_code(code) && has_only_numbers(page, first) => {
                cells.push(code)
            }
            None if is_code(first) && page[first].has_class(&["code"]) => cells.push(first),
            _ => return None,
        }
        if own.next().is_some() {
            return None;
        }
    }
    (!cells.is_empty()).then_some(cells)
}

/// Whether this is a column of line numbers that stands beside its code, and outside it.
pub(super) fn is_gutter(page: &Outline<'_>, place: Place) -> bool {
    let (part, counts) = (&page[place], page[place].counts());
    let is_beside_code = page[part.parent].counts().code_blocks > counts.code_blocks;
    if !is_beside_code || counts.words == 0 || !has_only_numbers(page, place) {
        return false;
    }
    // In a `<pre>` of their own, numbers may be what the code printed.
    let counts_up = || {
        let numbers = page.texts(place).flat_map(str::split_whitespace);
        (1_u32..)
            .zip(numbers)
            .all(|(line, number)| number.parse() == Ok(line))
    };
    is_marked_as_number(part) || (counts.code_blocks == 0 && counts.words > 1 && counts_up())
}

fn has_only_numbers(page: &Outline<'_>, place: Place) -> bool {
    let is_numeric = |sign: char| sign.is_ascii_digit() || sign.is_whitespace();
    page.texts(place).all(|text| text.chars().all(is_numeric))
}

fn is_marked_as_number(part: &Part<'_>) -> bool {
    let names_number = |class: &str| {
        let has =
            |word: &&str| class.len() >= word.len() && class.to_ascii_lowercase().contains(word);
        NUMBER_CLASSES.contains(&class) || NUMBER_WORDS.iter().any(has)
    };
    let is_unselectable = |style: &str| style.replace(' ', "").contains("user-select:none");
    part.classes().any(names_number) || part.attribute("style").is_some_and(is_unselectable)
}

fn is_line_number(page: &Outline<'_>, place: Place) -> bool {
    let is_inline = !matches!(page[place].name, "code" | "pre" | "table");
    let is_numeric = page[place].counts().hits == 0 && has_only_numbers(page, place);
    is_inline && is_numeric && page[place].counts().words > 0 && is_marked_as_number(&page[place])
}

/// Writes the content of `blocks` as one `<pre>`.
pub(super) fn write(page: &Outline<'_>, blocks: &[Place], out: &mut String) {
    out.push_str("<pre><code");
    if let Some(language) = blocks.first().and_then(|&block| language(page, block)) {
        xml::push_attribute(out, "class", &format!("language-{language}"));
    }
    out.push('>');
    let mut lines = Lines {
        page,
        start: out.len(),
        out,
        owes_break: false,
    };
    for &block in blocks {
        // What stands beside the `<pre>` in a cell is only the template's indentation.
        let pre = if page[block].name == "td" {
            page.find(block, "pre")
        } else {
            None
        };
        lines.children(pre.unwrap_or(block));
        lines.owes_break = true;
    }
    out.push_str("</code></pre>");
}

fn language<'a>(page: &Outline<'a>, block: Place) -> Option<&'a str> {
    let near = (block..page[block].end)
        .take(3)
        .chain(page.ancestors(block).take(2));
    near.map(|place| &page[place]).find_map(|part| {
        let named = part
            .classes()
            .find_map(|class| class.strip_prefix("language-"));
        named.or_else(|| {
            part.attribute("data-lang")
                .or(part.attribute("data-language"))
        })
    })
}

struct Lines<'a> {
    page: &'a Outline<'a>,
    out: &'a mut String,
    /// Where the code starts in `out`.
    start: usize,
    /// A line's element has ended, and no line break has come since.
    owes_break: bool,
}

impl Lines<'_> {
    fn children(&mut self, parent: Place) {
        for child in self.page.children(parent) {
            self.part(child);
        }
    }

    fn part(&mut self, place: Place) {
        let (page, part) = (self.page, &self.page[place]);
        match part.name {
            "" => self.text(part.text().unwrap_or("")),
            "br" => self.text("\n"),
            "button" | "script" | "style" | "svg" | "template" => {}
            _ if is_line_number(page, place) || is_hidden(part) => {}
            "table" => match numbered_cells(page, place, true) {
                Some(cells) => cells.into_iter().for_each(|cell| self.line(cell)),
                None => self.children(place),
            },
            "div" | "p" | "tr" | "li" => self.line(place),
            "a" | "b" | "strong" | "i" | "em" | "mark" | "ins" | "del" | "sub" | "sup" | "img" => {
                self.markup(place);
            }
            _ if part.has_class(LINE_CLASSES) => self.line(place),
            _ => self.children(place),
        }
    }

    /// What a writer may have put into the code on purpose.
    fn markup(&mut self, place: Place) {
        let part = &self.page[place];
        let is_anchor =
            part.name == "a" && part.attribute("href").is_none_or(|to| to.starts_with('#'));
        if is_anchor {
            return self.children(place);
        }
        self.pay_break();
        self.out.extend(["<", part.name]);
        for key in ["href", "src", "alt"] {
            if let Some(value) = part.attribute(key) {
                xml::push_attribute(self.out, key, value);
            }
        }
        self.out.push('>');
        if part.name != "img" {
            self.children(place);
            self.out.extend(["</", part.name, ">"]);
        }
    }

    fn line(&mut self, place: Place) {
        self.pay_break();
        let before = self.out.len();
        self.children(place);
        self.owes_break = self.out.len() == before || !self.out.ends_with('\n');
    }

    fn pay_break(&mut self) {
        if std::mem::take(&mut self.owes_break) && self.out.len() > self.start {
            self.out.push('\n');
        }
    }

    fn text(&mut self, text: &str) {
        if text.starts_with('\n') {
            self.owes_break = false;
        }
        if !text.is_empty() {
            self.pay_break();
            xml::push_text(self.out, text);
        }
    }
}

/// The cleaner leaves out what is hidden, but could not tell once the markup is gone.
pub(super) fn is_hidden(part: &Part<'_>) -> bool {
    let hides = |style: &str| style.replace(' ', "").contains("display:none");
    part.attribute("hidden").is_some() || part.attribute("style").is_some_and(hides)
}
