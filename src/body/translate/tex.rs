//! TeX that a page leaves to MathJax or KaTeX becomes MathML. Entry point: [`to_formulas`].

use std::ops::Range;

use super::context::Context;
use super::nodes::{self, attribute, is_called, letters};
use super::tex_in_text::{self, Found};
use super::typed::Typed;
use crate::body::formulas::{Converter, Formula};
use crate::body::tree::BodyTree;
use crate::syntax::html::tree::{self, Element, NodeId, Ref, Tree};
use crate::syntax::xml;

/// The classes by which Pandoc, kramdown, remark-math and Python-Markdown mark a formula.
const MARKS: [&str; 4] = ["math", "arithmatex", "kdmath", "language-math"];
#[rustfmt::skip]
const TYPESETTERS: [&str; 5] = ["MathJax", "mathjax", "KaTeX", "katex", "renderMathInElement"];
/// The classes by which a page tells MathJax to keep out.
const IGNORED: [&str; 4] = ["tex2jax_ignore", "mathjax_ignore", "no-mathjax", "nostem"];
/// This many bytes of an emphasis are looked for in the Markdown. More might reach an escape.
const LOOKED_UP_BYTES: usize = 3;

/// Siblings that the typesetter reads as one text, or an element that is a formula.
struct Run {
    nodes: Vec<NodeId>,
    text: String,
}

pub(super) fn to_formulas(body: &mut BodyTree, typed: &Typed<'_>, context: &Context<'_>) {
    let is_typeset = context.post.math || loads_typesetter(body);
    if is_typeset {
        restore_emphasis(&mut body.tree, context.markdown);
    }
    let mut runs = Vec::new();
    collect(body.tree.root(), is_typeset, &mut runs);
    let mut converter = Converter::default();
    for run in runs {
        let found = tex_in_text::find(&run.text);
        let Some((&first, others)) = run.nodes.split_first().filter(|_| !found.is_empty()) else {
            continue;
        };
        let (mut markup, mut done) = (String::new(), 0);
        for formula in &found {
            push_text(&mut markup, &run.text[done..formula.range.start]);
            let written = run.text[formula.range.clone()].replace(BREAK, "\n");
            markup.push_str(&html(&mut converter, formula, &written, typed, context));
            done = formula.range.end;
        }
        push_text(&mut markup, &run.text[done..]);
        nodes::replace_with_markup(&mut body.tree, first, &markup);
        tree::detach(&mut body.tree, others.iter().copied());
    }
}

/// Stands for a `<br>` in a run. It is a blank, and no page's text has it.
const BREAK: char = '\u{b}';

fn push_text(markup: &mut String, text: &str) {
    let escaped = xml::escaped(&text.replace("\\$", "$").replace(BREAK, "\u{2028}"));
    markup.push_str(&escaped.replace('\u{2028}', "<br>"));
}

fn html(
    converter: &mut Converter,
    found: &Found<'_>,
    written: &str,
    typed: &Typed<'_>,
    context: &Context<'_>,
) -> String {
    // The site's Markdown has made primes into quotes, and may have eaten backslashes.
    let tex = found.tex.replace(BREAK, "\n").replace(['‘', '’'], "'");
    let as_typed = |converter: &mut Converter| {
        let mut all = typed.formulas().iter();
        let same = all.find(|typed| letters(typed.tex).eq(letters(&tex)))?;
        converter.mathml(same.tex, found.display).ok()
    };
    let mathml = converter.mathml(&tex, found.display);
    mathml.unwrap_or_else(|cause| {
        let formula = Formula { tex: &tex, written };
        as_typed(converter).unwrap_or_else(|| formula.as_code(&cause, context.reporter))
    })
}

/// Whether the page loads MathJax or KaTeX. Its settings are often in a file that is not read, so
/// single dollars are taken to be on.
fn loads_typesetter(body: &BodyTree) -> bool {
    nodes::whole_page(body).any(|(node, element)| {
        let is_loader = match element.name() {
            // JSON-LD repeats the post's words.
            "script" => attribute(node, "type") != Some("application/ld+json"),
            "link" => attribute(node, "rel") == Some("stylesheet"),
            _ => false,
        };
        let code = node.first_child().and_then(tree::text);
        let mut texts = element.attributes().map(|(_, value)| value).chain(code);
        is_loader && texts.any(|text| TYPESETTERS.iter().any(|name| text.contains(name)))
    })
}

/// Finds the runs below `parent`. Without a typesetter, only an element that is marked has one.
/// The parser has bounded the depth, so this may recurse.
fn collect(parent: Ref<'_>, is_typeset: bool, runs: &mut Vec<Run>) {
    let mut children = parent.children().peekable();
    while let Some(&child) = children.peek() {
        let (mut nodes, mut text) = (Vec::new(), String::new());
        while let Some(node) = children.next_if(|&node| is_typeset && is_plain(node)) {
            nodes.push(node.id());
            match tree::text(node) {
                Some(words) => text.push_str(words),
                None => text.push(BREAK),
            }
        }
        if nodes.is_empty() {
            children.next();
            let Some(element) = tree::element(child) else {
                continue;
            };
            match marked(child, element, is_typeset) {
                Some(marked) => (nodes, text) = (vec![child.id()], marked),
                None if is_read(element) => collect(child, is_typeset, runs),
                None => {}
            }
        }
        if text.contains(['$', '\\']) {
            runs.push(Run { nodes, text });
        }
    }
}

fn is_plain(node: Ref<'_>) -> bool {
    tree::text(node).is_some() || tree::name(node) == "br"
}

fn is_read(element: &Element) -> bool {
    #[rustfmt::skip]
    let is_verbatim = matches!(element.name(),
        "pre" | "code" | "kbd" | "samp" | "script" | "style" | "textarea" | "svg" | "math" | "iframe");
    !is_verbatim && !element.has_class(&IGNORED) && !element.has_class(&["katex"])
}

/// For an element that is marked as a formula, its TeX between delimiters.
fn marked(node: Ref<'_>, element: &Element, is_typeset: bool) -> Option<String> {
    let kind = element
        .attribute("type")
        .filter(|_| element.name() == "script");
    let script = kind.filter(|kind| kind.starts_with("math/tex"));
    if script.is_none() && !(element.has_class(&MARKS) && node.children().all(is_plain)) {
        return None;
    }
    let pieces = node
        .children()
        .map(|child| tree::text(child).unwrap_or("\n"));
    let tex = pieces
        .collect::<String>()
        .replace("% <![CDATA[", "")
        .replace("%]]>", "");
    let tex = tex.trim();
    let is_display = element.is_block()
        || script.is_some_and(|kind| kind.contains("display"))
        || is_called(node, &["display", "block"]);
    let has_delimiters = ["$", "\\(", "\\["]
        .iter()
        .any(|opener| tex.starts_with(opener));
    match (has_delimiters, is_display) {
        (true, _) => Some(tex.to_owned()),
        // Pandoc also marks a formula that it has set as plain text.
        _ if script.is_none() && (!is_typeset || element.name() == "code") => None,
        (_, true) => Some(format!("\\[{tex}\\]")),
        (_, false) => Some(format!("\\({tex}\\)")),
    }
}

/// Markdown makes emphasis of the `_` or `*` in `$a_{1} + b_{2}$`. This puts the marks back.
fn restore_emphasis(tree: &mut Tree, markdown: &str) {
    let is_emphasis = |node: Ref<'_>| tree::name(node) == "em" && node.children().all(is_plain);
    let mangled = nodes::gather(tree, |parent, element| {
        if !is_read(element) || !parent.children().any(is_emphasis) {
            return None;
        }
        let (mut text, mut emphases) = (String::new(), Vec::<(NodeId, Range<usize>)>::new());
        for child in parent.children() {
            let start = text.len();
            text.extend(is_emphasis(child).then_some('_'));
            text.extend(tree::texts(child).filter(|_| is_plain(child) || is_emphasis(child)));
            if is_emphasis(child) {
                emphases.push((child.id(), start..text.len()));
                text.push('_');
            }
        }
        let found = tex_in_text::find(&text);
        let is_in_formula = |at: usize| {
            let next = found.partition_point(|found| found.range.end <= at);
            found.get(next).is_some_and(|found| found.range.start < at)
        };
        emphases.retain(|(_, marks)| is_in_formula(marks.start) || is_in_formula(marks.end));
        let restored = emphases.into_iter().map(|(id, marks)| {
            let inner = &text[marks.start + 1..marks.end];
            let first_line = inner.lines().next().unwrap_or("");
            let start = &first_line[..first_line.floor_char_boundary(LOOKED_UP_BYTES)];
            let is_underscore = markdown.contains(&format!("_{start}"));
            (
                id,
                if is_underscore {
                    format!("_{inner}_")
                } else {
                    format!("*{inner}*")
                },
            )
        });
        Some(restored.collect::<Vec<_>>())
    });
    for (id, text) in mangled.into_iter().flatten() {
        let text = nodes::new_text(tree, &text);
        tree::replace(tree, id, text);
    }
}
