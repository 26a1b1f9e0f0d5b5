//! Bounds on input, all in one place. `docs/limits.md` explains them to users.

const MIB: usize = 1 << 20;

/// A post, a configuration file, a template or a file inlined as content.
pub(crate) const FILE_BYTES: usize = 4 * MIB;
/// The front matter of one post.
pub(crate) const FRONT_MATTER_BYTES: usize = MIB / 4;
/// A configuration in Python or JavaScript whose literals are read.
pub(crate) const SCRIPT_BYTES: usize = MIB / 4;
/// What YAML anchors and aliases may copy in one file, each value weighing its text plus 64.
pub(crate) const ALIAS_BYTES: usize = 4 * MIB;
/// Lists and tables within each other in YAML, TOML and JSON.
pub(crate) const DATA_DEPTH: usize = 64;
/// Line breaks and markup characters in one post, for each of which the parser keeps a node or two.
pub(crate) const MARKUP_CHARACTERS: usize = 500_000;
/// Quotes, lists and emphasis within each other.
pub(crate) const MARKDOWN_DEPTH: usize = 100;
/// Leaves room for the Atom elements around the content, within libxml2's 256 levels.
pub(crate) const HTML_DEPTH: usize = 200;
/// A page of the built site, which may hold its pictures.
pub(crate) const BUILT_PAGE_BYTES: usize = 16 * MIB;
/// Elements within each other in a built page: as many as browsers take.
pub(crate) const PAGE_DEPTH: usize = 512;
/// The tree of a built page or of a post's HTML: about a million elements and texts.
pub(crate) const HTML_TREE_BYTES: usize = 128 * MIB;
/// Selectors tried and declarations copied in following one post's own style sheets.
pub(crate) const STYLE_STEPS: usize = 16_000_000;
/// A list of CSS selectors.
pub(crate) const SELECTOR_BYTES: usize = 8 << 10;
/// Opening brackets in such a list.
pub(crate) const SELECTOR_BRACKETS: usize = 64;
/// libxml2's own limit.
pub(crate) const XML_DEPTH: usize = 256;
/// Attributes on one HTML or XML element.
pub(crate) const ATTRIBUTES: usize = 256;
/// Template blocks within each other.
pub(crate) const TEMPLATE_DEPTH: usize = 64;
/// Tags and loop turns that one post's templates may run.
pub(crate) const TEMPLATE_STEPS: u64 = 500_000;
/// The text that one post's templates may produce.
pub(crate) const TEMPLATE_BYTES: usize = FILE_BYTES;
/// The HTML of one post.
pub(crate) const RENDERED_BYTES: usize = 32 * MIB;
/// A page for people. A preview holds its pictures.
pub(crate) const PAGE_BYTES: usize = 1024 * MIB;
/// Commands, scripts and levels of braces in one TeX formula.
pub(crate) const MATH_COMMANDS: usize = 500;
/// A feed that `validate`, `adopt`, `diff`, `verify` or `decrypt` reads.
pub(crate) const FEED_BYTES: usize = 96 * MIB;
/// Tags and attributes in such a feed.
pub(crate) const XML_NODES: usize = 2_000_000;
/// Entries of a feed that `adopt` or `diff` reads.
pub(crate) const FEED_ITEMS: usize = 100_000;
/// What the internal entities of such a feed may expand to.
pub(crate) const ENTITY_BYTES: usize = 16 * MIB;
/// The lock file: about two million posts.
pub(crate) const LOCK_BYTES: usize = 512 * MIB;
/// Folders within each other that are searched for posts, where no setting names their folder.
pub(crate) const POST_FOLDER_DEPTH: usize = 12;
/// Findings reported for one file.
pub(crate) const FINDINGS: usize = 1000;

/// A byte limit as the docs write it.
pub(crate) fn size(bytes: usize) -> String {
    if bytes >= MIB {
        format!("{} MiB", bytes / MIB)
    } else {
        format!("{} KiB", bytes >> 10)
    }
}
