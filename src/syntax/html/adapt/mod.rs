//! Does to a tree what the page's styles and scripts would have done, since a feed has neither.
//! Entry point: [`adapt`].

mod colours;
mod css;
mod folds;
mod hidden;
mod lazy;
mod scripted;
mod side_notes;
mod styles;

use super::cleaning::{Cleaned, Loss};
use super::tree::Tree;
use styles::Styles;

pub(super) fn adapt(tree: &mut Tree, sanitize: bool, done: &mut Cleaned) {
    let sheets = styles::sheets_in(tree);
    let styles = Styles::new(&sheets);
    // Most readers strip styles and scripts even where we keep them.
    hidden::remove(tree, &styles, done);
    lazy::load(tree);
    if sanitize {
        colours::keep(tree, &styles);
        side_notes::set_apart(tree);
        scripted::link_gists(tree);
        scripted::report_custom_elements(tree, done);
    }
    if styles.ran_out_of_steps() {
        done.record(Loss::Styles, "<style");
    }
}
