//! Does to a tree what the page's styles and scripts would have done, since a feed has neither.
//! Entry points: [`reveal`] and [`replace_scripted`].

mod colours;
mod css;
mod folds;
mod hidden;
mod lazy;
mod scripted;
mod styles;
mod unshown;

use super::losses::{Loss, Losses};
use super::tree::Tree;
use styles::Styles;
pub(crate) use unshown::{Cause, Unshown};

/// Leaves in the tree what a visitor sees, and returns what it took out. This is the one place that
/// decides what is hidden, so it must come before anything is rewritten.
pub(crate) fn reveal(tree: &mut Tree, sanitize: bool, losses: &mut Losses) -> Vec<Unshown> {
    let sheets = styles::sheets_in(tree);
    let styles = Styles::new(&sheets);
    // Most readers strip styles and scripts even where we keep them.
    let mut unshown = hidden::remove(tree, &styles);
    unshown.extend(lazy::load(tree));
    if sanitize {
        colours::keep(tree, &styles);
    }
    if styles.ran_out_of_steps() {
        losses.record(Loss::Styles, "<style");
    }
    unshown
}

/// For a feed without scripts: links to what they draw, or else warns of it.
pub(crate) fn replace_scripted(tree: &mut Tree, losses: &mut Losses) {
    scripted::link_gists(tree);
    scripted::report_custom_elements(tree, losses);
}
