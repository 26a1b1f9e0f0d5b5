//! `replace` under `[built]`: which of the generator's own feeds a build edits.

use wildmatch::WildMatch;

use crate::diagnostic::Findings;
use crate::syntax::data::Node;

#[derive(Debug)]
pub(crate) enum Replace {
    All,
    /// Paths in the built folder, in which `*` stands for any characters and `?` for one.
    Matching(Vec<WildMatch>),
}

impl Replace {
    /// `config` is the whole of `atomgen.toml`.
    pub(super) fn read(config: Node<'_>, findings: &mut Findings) -> Option<Self> {
        let node = config.at("built.replace")?;
        let choice = match node.as_flag() {
            Some(false) => return None,
            Some(true) => Self::All,
            None => {
                let texts = node.items().into_iter();
                let texts = texts.filter_map(|item| findings.keep(item.text()));
                // `**/index.xml` is meant to take in the one at the top too.
                let pattern = |text: &str| text.trim_start_matches('/').replace("**/", "*");
                Self::Matching(texts.map(|text| WildMatch::new(&pattern(text))).collect())
            }
        };
        if config.get("encrypt").is_some() {
            let message = "the feed is encrypted, and `replace` would publish the posts as plain \
                           text in the generator's feeds";
            let help = "remove `replace`, or the [encrypt] table";
            findings.push(node.error("leaks-encrypted", message, help));
        }
        Some(choice)
    }

    pub(crate) fn includes(&self, path: &str) -> bool {
        match self {
            Self::All => true,
            Self::Matching(patterns) => patterns.iter().any(|pattern| pattern.matches(path)),
        }
    }

    /// The patterns that none of `paths` matches.
    pub(crate) fn unmatched(&self, paths: &[String]) -> Vec<String> {
        let Self::Matching(patterns) = self else {
            return Vec::new();
        };
        let is_idle = |pattern: &&WildMatch| !paths.iter().any(|path| pattern.matches(path));
        patterns
            .iter()
            .filter(is_idle)
            .map(ToString::to_string)
            .collect()
    }
}
