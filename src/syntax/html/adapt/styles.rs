//! The style that an element gets from the post itself: its `<style>` sheets and its attribute.
//!
//! Only selectors made of names, classes and ids are followed. The others mostly describe a
//! passing state, such as `:hover`.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use ego_tree::NodeRef;
use html5ever::tendril::StrTendril;

use super::css::{self, Style};
use crate::diagnostic::limits;
use crate::syntax::html::tree::{Element, Node, Tree, element, elements, name};
use crate::syntax::html::vocabulary::Space;

/// The post's own style sheets. Those in the head belong to the site, and those in a `<noscript>`
/// do not apply to most visitors.
pub(super) fn sheets_in(tree: &Tree) -> Vec<StrTendril> {
    let mut sheets = Vec::new();
    // A look at all nodes takes less time than a walk.
    if tree.nodes().all(|node| name(node) != "style") {
        return sheets;
    }
    for (node, found) in elements(tree.root()) {
        if found.name() == "style"
            && found.attribute("media") != Some("print")
            && !matches!(node.parent().map(name), Some("head" | "noscript"))
            && let Some(Node::Text(text)) = node.first_child().map(|child| child.value())
        {
            sheets.push(text.clone());
        }
    }
    sheets
}

/// A declaration is copied, searched for each property that matters, and may become an attribute.
const STEPS_PER_DECLARATION: usize = 32;
const BYTES_PER_STEP: usize = 32;

pub(super) struct Styles<'a> {
    /// The least specific first, each with the place of its rule in `rules`.
    selectors: Vec<(&'a str, usize)>,
    /// The places of the selectors that end in each name, class or id, without its `.` or `#`.
    by_last_part: HashMap<&'a str, Vec<usize>>,
    rules: Vec<Style<'a>>,
    /// The classes and ids that are displayed in some state, so that hiding them closes a fold.
    displayed: HashSet<&'a str>,
    steps: Cell<usize>,
}

impl<'a> Styles<'a> {
    pub(super) fn new(sheets: &'a [StrTendril]) -> Self {
        let (mut selectors, mut rules, mut displayed) = (Vec::new(), Vec::new(), HashSet::new());
        for rule in sheets.iter().flat_map(|sheet| css::rules(sheet)) {
            let is_shown = displays(&rule.style);
            for selector in rule.selectors.split(',').map(str::trim) {
                let is_state = compounds(selector).flat_map(parts).nth(1).is_some();
                if is_shown && (is_state || rule.is_conditional) {
                    displayed.extend(names_of_subject(selector));
                }
                if !rule.is_conditional && is_plain(selector) {
                    selectors.push((selector, rules.len()));
                }
            }
            rules.push(rule.style);
        }
        selectors.sort_by_cached_key(|(selector, _)| specificity(selector));
        let mut by_last_part = HashMap::<_, Vec<_>>::new();
        for (place, (selector, _)) in selectors.iter().enumerate() {
            if let Some(last) = compounds(selector).flat_map(parts).last() {
                let key = last.trim_start_matches(['.', '#']);
                by_last_part.entry(key).or_default().push(place);
            }
        }
        Self {
            selectors,
            by_last_part,
            rules,
            displayed,
            steps: Cell::new(0),
        }
    }

    pub(super) fn of<'t>(&'t self, node: NodeRef<'t, Node>, subject: &'t Element) -> Style<'t> {
        let mut style = Style::default();
        for place in self.candidates(subject) {
            let (selector, rule) = self.selectors[place];
            if !self.matches(selector, node) {
                continue;
            }
            let mut given: Style<'t> = self.rules[rule].clone();
            self.spend(
                given.0.len() * STEPS_PER_DECLARATION + given.value_bytes() / BYTES_PER_STEP,
            );
            if self.is_displayed_at_times(selector) && !displays(&given) {
                for property in ["display", "visibility", "opacity"] {
                    given.remove(property);
                }
            }
            style.0.append(&mut given.0);
        }
        if let Some(own) = subject.attribute("style")
            && (subject.space() == Space::Svg || !is_only_colour(own))
        {
            style.0.append(&mut Style::parse(own).0);
        }
        style
    }

    pub(super) fn ran_out_of_steps(&self) -> bool {
        self.steps.get() > limits::STYLE_STEPS
    }

    /// Returns whether that is still within the limit.
    fn spend(&self, steps: usize) -> bool {
        self.steps.set(self.steps.get().saturating_add(steps));
        !self.ran_out_of_steps()
    }

    /// The places of the selectors that may match, in order.
    fn candidates(&self, subject: &Element) -> Vec<usize> {
        let mut places = Vec::new();
        if self.selectors.is_empty() {
            return places;
        }
        let names = subject.classes().chain(subject.attribute("id"));
        for name in names.chain([subject.name(), "*"]) {
            if let Some(found) = self.by_last_part.get(name)
                && self.spend(found.len())
            {
                places.extend(found);
            }
        }
        places.sort_unstable();
        places.dedup();
        places
    }

    fn matches(&self, selector: &str, node: NodeRef<'_, Node>) -> bool {
        let fits = |compound: &str, node: NodeRef<'_, Node>| {
            element(node).is_some_and(|found| {
                let classes = found.attribute("class").unwrap_or("");
                let steps = 1 + (compound.len() + classes.len()) / BYTES_PER_STEP;
                self.spend(steps)
                    && parts(compound).all(|part| self.spend(steps) && has_part(found, part))
            })
        };
        // From the subject outwards. `a > b` is read as `a b`.
        let (mut compounds, mut ancestors) = (compounds(selector).rev(), node.ancestors());
        self.spend(selector.len() / BYTES_PER_STEP)
            && compounds.next().is_some_and(|last| fits(last, node))
            && compounds.all(|outer| ancestors.any(|ancestor| fits(outer, ancestor)))
    }

    fn is_displayed_at_times(&self, selector: &str) -> bool {
        let mut names = names_of_subject(selector).peekable();
        names.peek().is_some() && names.all(|name| self.displayed.contains(name))
    }
}

/// As a highlighter's is, on each word of a block of code. It cannot hide anything.
fn is_only_colour(style: &str) -> bool {
    style.starts_with("color:") && !style.trim_end_matches(';').contains(';')
}

fn specificity(selector: &str) -> (usize, usize, usize) {
    let count = |symbol: char| selector.matches(symbol).count();
    let names = compounds(selector).filter(|text| text.starts_with(char::is_alphabetic));
    (count('#'), count('.'), names.count())
}

fn displays(style: &Style<'_>) -> bool {
    (style.get("display").is_some() && !style.is("display", "none"))
        || style.is("visibility", "visible")
        || style.number("opacity").is_some_and(|opacity| opacity > 0.0)
}

fn is_plain(selector: &str) -> bool {
    let is_allowed = |c: char| c.is_alphanumeric() || c.is_whitespace() || "-_.#>*".contains(c);
    !selector.is_empty() && selector.chars().all(is_allowed)
}

/// `ul.a > li` has `ul.a` and `li`.
fn compounds(selector: &str) -> impl DoubleEndedIterator<Item = &str> {
    let pieces = selector.split(|c: char| c.is_whitespace() || ">+~".contains(c));
    pieces.filter(|piece| !piece.is_empty())
}

/// `li.a:hover` has `li`, `.a` and `:hover`.
fn parts(compound: &str) -> impl Iterator<Item = &str> {
    let symbols = compound.match_indices(['.', '#', ':', '[']);
    let mut start = 0;
    let ends = symbols.map(|(at, _)| at).chain([compound.len()]);
    ends.map(move |end| &compound[std::mem::replace(&mut start, end)..end])
        .filter(|part| !part.is_empty())
}

/// The classes and ids, with their `.` or `#`, of the element that `selector` styles.
fn names_of_subject(selector: &str) -> impl Iterator<Item = &str> {
    let subject = compounds(selector).next_back().unwrap_or("");
    parts(subject).filter(|part| part.starts_with(['.', '#']))
}

fn has_part(element: &Element, part: &str) -> bool {
    if let Some(class) = part.strip_prefix('.') {
        element.has_class(&[class])
    } else if let Some(id) = part.strip_prefix('#') {
        element.attribute("id") == Some(id)
    } else {
        part == "*" || part.eq_ignore_ascii_case(element.name())
    }
}
