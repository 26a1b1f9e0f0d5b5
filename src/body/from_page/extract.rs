//! The steps from a page to its post's body. Entry point: [`FromPage::new`].

use super::checks::Presence;
use super::container;
use super::controls::Controls;
use super::edges::Edges;
use super::members::Reserved;
use super::outline::{Outline, Place, Verdicts, is_most};
use super::page::Page;
use super::title::Header;
use super::votes::{Ballot, Choice, Theme};
use super::{checks, links, protected};
use crate::body::removal::Reason;
use crate::body::translate::{self, translate};
use crate::body::tree::BodyTree;
use crate::diagnostic::Diagnostic;
use crate::posts::Post;
use crate::posts::words::blanking::without_protected_parts;
use crate::posts::words::{PostText, is_break};
use crate::syntax::html::tree::{Node, NodeId, Tree};
use crate::syntax::iri::Id;
use crate::syntax::slug;

/// The length of the hash in a footnote's id. Footnotes from the Markdown have the same.
const KEY_LENGTH: usize = 10;

pub(in crate::body) struct Request<'a> {
    /// The Markdown in it is used to find the post on the page. None of it goes into the body.
    pub context: translate::Context<'a>,
    pub id: &'a Id,
    pub own_break: Option<&'a str>,
    pub has_protected_part: bool,
}

pub(in crate::body) struct FromPage {
    pub body: BodyTree,
    /// The address against which the page's relative addresses are resolved.
    pub base: String,
    /// Some of the post was left out on purpose.
    pub withholds_text: bool,
}

/// The edits to make to a page. All of them are decided before the first is made.
struct Plan {
    container: NodeId,
    removals: Vec<(NodeId, Reason)>,
    /// The node that ends the post's summary.
    summary_end: Option<NodeId>,
    beside_protected: protected::Edits,
    presence: Presence,
}

impl FromPage {
    pub(super) fn empty() -> Self {
        Self {
            body: BodyTree::new(Tree::new(Node::Root)),
            base: String::new(),
            withholds_text: false,
        }
    }

    /// Takes the body from the element that `selector` matched, without knowing the theme.
    pub(in crate::body) fn selected(page: Page, request: &Request<'_>) -> Self {
        Self::new(page, &Theme::default(), request)
    }

    pub(super) fn new(mut page: Page, theme: &Theme, request: &Request<'_>) -> Self {
        let context = &request.context;
        let mut markdown = context.markdown.into();
        if request.has_protected_part {
            markdown = without_protected_parts(context.markdown);
            protected::report(context.markdown, context.reporter);
        }
        let text = PostText::read(&markdown, request.own_break);
        let header = Header::of(context.post);
        let is_reserved = !matches!(page.reserved, Reserved::Nothing);
        let plan = Plan::new(&page, &text, &header, theme, request);

        let body = &mut page.body;
        if let Some(mut end) = plan.summary_end.and_then(|id| body.tree.get_mut(id)) {
            end.insert_after(Node::Comment("more".into()));
        }
        plan.beside_protected.apply(body, &page.address);
        let (controls, others): (Vec<_>, Vec<_>) =
            (plan.removals.into_iter()).partition(|(_, reason)| *reason == Reason::Control);
        for (id, reason) in others {
            body.remove(id, reason);
        }
        body.narrow_to(plan.container);
        let mut withholds_text = request.has_protected_part || is_reserved;
        if is_reserved {
            protected::withhold(body, &page.reserved, &page.address);
            let message = "the page reserves text for members, which was left out";
            let note = Diagnostic::note("locked-part", message);
            context.reporter.say(|| 0, note);
        } else {
            withholds_text |= plan.presence.check(body, &text, &page.name, context);
        }
        checks::note_hidden_parts(body, &text, &markdown);

        let open = translate::Context {
            markdown: &markdown,
            ..*context
        };
        translate(body, &open);
        for (id, reason) in controls {
            body.remove(id, reason);
        }
        let key = slug::short_hash(request.id.as_str(), KEY_LENGTH);
        links::adapt(&mut body.tree, &page.address, &page.base, &key);
        if !withholds_text {
            checks::warn_if_empty(body, &page.name, context);
        }
        Self {
            body: page.body,
            base: page.base,
            withholds_text,
        }
    }
}

impl Plan {
    fn new(
        page: &Page,
        text: &PostText,
        header: &Header,
        theme: &Theme,
        request: &Request<'_>,
    ) -> Self {
        let outline = Outline::new(&page.body.tree, text);
        let selected = page.selected.and_then(|id| outline.place_of(id));
        let container =
            selected.unwrap_or_else(|| container::choose(&outline, text, header, theme));
        let mut verdicts = controls(&outline, text, container, page);
        let edges = Edges::new(&outline, text, header, container, &verdicts);
        edges.mark_title(&mut verdicts);
        if selected.is_none() {
            edges.mark_theme(theme, &mut verdicts);
        }
        let mut beside_protected = protected::Edits::default();
        if page.selected.is_some() && selected.is_none() {
            // The selected element is hidden or dropped, and no other may be used instead.
            for child in outline.children(container) {
                verdicts.mark(child, Reason::Hidden);
            }
        } else if request.has_protected_part {
            beside_protected = protected::match_open_blocks(&outline, text, container, &verdicts);
        }
        Self {
            container: outline[container].node.id(),
            removals: (verdicts.outermost(&outline, container))
                .map(|(place, reason)| (outline[place].node.id(), reason))
                .collect(),
            summary_end: summary_end(&outline, container, text).map(|end| outline[end].node.id()),
            beside_protected,
            presence: Presence::new(&outline, text, container, &verdicts),
        }
    }
}

fn controls(outline: &Outline<'_>, post: &PostText, container: Place, page: &Page) -> Verdicts {
    let controls = Controls {
        page: outline,
        post,
        container,
        address: &page.address,
    };
    controls.verdicts()
}

/// The child of `container` that ends the summary, unless the page still has the break as a
/// comment.
fn summary_end(page: &Outline<'_>, container: Place, post: &PostText) -> Option<Place> {
    let above = post.above_break?;
    let mut nodes = page[container].node.descendants();
    if nodes.any(|node| matches!(node.value(), Node::Comment(text) if is_break(text, None))) {
        return None;
    }
    // A table of contents is skipped, since it repeats headings from below the break.
    let prose = page.children(container).filter(|&child| {
        let counts = page[child].counts();
        counts.hits > 0 && !is_most(counts.locally_linked_words, counts.words)
    });
    prose
        .take_while(|&child| page.hits(child).iter().all(|&run| run < above))
        .last()
}

/// One of the pages from which the theme is learned.
pub(super) struct Voter {
    page: Page,
    text: PostText,
    header: Header,
}

impl Voter {
    pub(super) fn new(page: Page, text: PostText, post: &Post) -> Self {
        let header = Header::of(post);
        Self { page, text, header }
    }

    /// The container that this page suggests without the help of the others.
    pub(super) fn own_choice(&self) -> Choice {
        let outline = Outline::new(&self.page.body.tree, &self.text);
        container::own_choice(&outline, &self.text, &self.header)
    }

    pub(super) fn ballot(&self, theme: &Theme) -> Ballot {
        let (text, header) = (&self.text, &self.header);
        let outline = Outline::new(&self.page.body.tree, text);
        let container = container::choose(&outline, text, header, theme);
        let verdicts = controls(&outline, text, container, &self.page);
        Edges::new(&outline, text, header, container, &verdicts).ballot()
    }
}
