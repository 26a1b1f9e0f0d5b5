//! Writes out what only the site's styles, controls and scripts showed. Entry point: [`translate`].
//!
//! It runs on a body from either source, once hidden parts and the theme's are gone, and before
//! controls and classes go. Each part goes by structure, by ARIA and by the post's own Markdown
//! (`typed`), and by the words in a class name only where those say nothing.

mod boxes;
pub(super) mod code;
mod code_frames;
mod context;
mod diffs;
mod drawn_formulas;
mod layout;
mod nodes;
mod pictures;
mod scripted;
mod side_notes;
mod tabs;
mod tasks;
mod tex;
mod tex_in_text;
mod typed;

use super::tree::BodyTree;
pub(super) use context::{Context, Source};
use typed::Typed;

pub(super) fn translate(body: &mut BodyTree, context: &Context<'_>) {
    let typed = Typed::new(context);
    if let Source::Page = context.source {
        tex::to_formulas(body, &typed, context);
        drawn_formulas::show_once(body, &typed);
    }
    // With `sanitize = false`, a post's own HTML is to stay as it is.
    if !context.sanitize && matches!(context.source, Source::Markdown) {
        return;
    }
    tabs::label_panels(body);
    tasks::add_ticks(&mut body.tree, &typed);
    scripted::keep_diagrams(body, &typed, context);
    if let Source::Page = context.source {
        code_frames::rewrite(body, &typed);
    }
    boxes::set_apart(&mut body.tree, &typed);
    pictures::one_of_light_and_dark(body);
    pictures::size_icons(body, context);
    layout::align_cells(&mut body.tree);
    layout::part_words(&mut body.tree, context);
    if context.sanitize {
        scripted::link_to_page(body, context);
        side_notes::set_apart(&mut body.tree);
    }
}
