//! What a caller can tell `init`.

use std::path::PathBuf;
use std::sync::Arc;

use crate::commands::callback::Callback;

/// What [`init`](crate::init()) cannot learn from the site.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InitOptions {
    /// The site's address.
    pub url: Option<String>,
    /// The feed's title.
    pub title: Option<String>,
    /// The author of posts that name none.
    pub author: Option<String>,
    /// The folder of the built site, relative to the site's. Its pages show the post folder and
    /// the permalink rule.
    pub built: Option<PathBuf>,
    /// Also write a workflow that publishes the site and its feed on GitHub Pages. An
    /// `atomgen.toml` that is there already is then used as it is.
    pub workflow: bool,
    /// Where that workflow finds atomgen's action, as `OWNER/atomgen@COMMIT`.
    pub action: Option<String>,
    /// Given a question for an address, title or author that is still unknown, returns the answer.
    /// Where a built site is seen, it is also asked whether to learn from that, and `y` agrees.
    /// [`InitOptions::on_question`] takes a closure.
    pub ask: Option<fn(&str) -> Option<String>>,
    on_question: Option<Callback<Answer>>,
}

type Answer = dyn Fn(&str) -> Option<String> + Send + Sync;

impl InitOptions {
    /// Has `answer` called in place of [`InitOptions::ask`].
    pub fn on_question(
        &mut self,
        answer: impl Fn(&str) -> Option<String> + Send + Sync + 'static,
    ) -> &mut Self {
        self.on_question = Some(Callback::new(Arc::new(answer)));
        self
    }

    /// What the caller gave, or else, if the site does not say, what the user answers.
    pub(super) fn answer(
        &self,
        given: Option<&String>,
        known: Option<&str>,
        question: &str,
    ) -> Option<String> {
        let answer = match (given, known, &self.on_question) {
            (Some(given), _, _) => given.clone(),
            (None, Some(_), _) => return None,
            (None, None, Some(ask)) => ask(question)?,
            (None, None, None) => self.ask?(question)?,
        };
        Some(answer).filter(|text| !text.trim().is_empty())
    }
}
