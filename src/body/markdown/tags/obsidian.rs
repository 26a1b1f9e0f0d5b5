//! Obsidian's `%%comments%%`, which neither it nor Quartz shows. Elsewhere `%%` is plain text.

use std::borrow::Cow;

use super::context::TagContext;
use super::protected::PADDING;
use crate::body::markdown::code_ranges::CodeRanges;
use crate::diagnostic::Diagnostic;
use crate::site::files::SiteFiles;
use crate::syntax::paths;

const MARK: &str = "%%";

/// `text` with [`PADDING`] in place of each comment.
pub(super) fn without_comments<'t>(text: Cow<'t, str>, context: &TagContext<'_>) -> Cow<'t, str> {
    if memchr::memmem::find(text.as_bytes(), MARK.as_bytes()).is_none() {
        return text;
    }
    context.addresses.looked_elsewhere.set(true);
    if !is_in_vault(context.addresses.files, &context.post.file) {
        return text;
    }
    let code = CodeRanges::of(&text);
    let (mut shown, mut marks) = (String::new(), text.match_indices(MARK).map(|(at, _)| at));
    while let Some(start) = marks.find(|&at| !code.contains(at)) {
        let end = marks.find(|&at| !code.contains(at));
        let finding = match end {
            Some(_) => Diagnostic::note("hidden-part", "a `%%` comment was left out of the feed"),
            None => {
                let message = "a `%%` comment is never ended, so the text after it was left out";
                Diagnostic::warning("hidden-part", message).with_help("end it with `%%`")
            }
        };
        context.reporter.say_unquoted(finding);
        shown.push_str(&text[shown.len()..start]);
        let end = end.map_or(text.len(), |end| end + MARK.len());
        shown.extend(std::iter::repeat_n(PADDING, end - start));
    }
    shown.push_str(&text[shown.len()..]);
    shown.into()
}

fn is_in_vault(files: &SiteFiles, post: &str) -> bool {
    let inner = post.match_indices('/').map(|(at, _)| &post[..at]);
    let is_vault = |folder: &str| files.on_disk(&paths::join(folder, ".obsidian")).is_dir();
    let is_quartz = |name: &String| name.starts_with("quartz.config.");
    inner.chain([""]).any(is_vault) || files.names_in("").iter().any(is_quartz)
}
