//! The site's address: from `atomgen.toml`, the generator's configuration, or the built site.

use super::keys::{FILE, LOCK_FILE};
use super::learned::Lessons;
use crate::built::addresses::is_passing;
use crate::built::{BuiltSite, Stated};
use crate::diagnostic::{Diagnostic, Findings, Severity};
use crate::site::conventions::SiteFacts;
use crate::site::files::SiteFiles;
use crate::site::git::{self, GitHubRepository};
use crate::syntax::checked::InvalidValue;
use crate::syntax::data::Node;
use crate::syntax::iri::SiteUrl;
use crate::syntax::paths;

/// Finds the address from which ids are minted.
pub(super) struct HomeFinder<'a> {
    pub facts: &'a SiteFacts<'a>,
    pub files: &'a SiteFiles,
}

impl HomeFinder<'_> {
    /// Returns nothing if no source gives an address.
    pub(super) fn find(
        &self,
        own: Option<Node<'_>>,
        lessons: &mut Lessons<'_>,
        findings: &mut Findings,
    ) -> Option<Result<SiteUrl, Diagnostic>> {
        if let Some(own) = own {
            return Some(own.parse());
        }
        let configured = self.configured();
        let doubt = match &configured {
            Some(Ok((home, node))) => self.doubt_of(home).map(|doubt| node.place(doubt)),
            _ => None,
        };
        let is_sound = doubt.is_none() && matches!(configured, Some(Ok(_)));
        if !is_sound && let Some(built) = lessons.built {
            let mut unsaid = Findings::default();
            let stated = self.stated_by(built, &mut unsaid);
            // The pages usually repeat the configuration's address. They count only if theirs is
            // better.
            let is_better = |stated: &Stated<SiteUrl>| self.doubt_of(&stated.value).is_none();
            if let Some(stated) = stated.filter(|stated| configured.is_none() || is_better(stated))
            {
                findings.append(unsaid);
                findings.extend(
                    self.doubt_of(&stated.value)
                        .map(|doubt| doubt.in_file(FILE)),
                );
                return Some(Ok(lessons.take_address(stated)));
            }
        }
        findings.extend(doubt);
        Some(configured?.map(|(home, _)| home))
    }

    fn configured(&self) -> Option<Result<(SiteUrl, Node<'_>), Diagnostic>> {
        let (text, node) = self.facts.url.as_ref()?;
        if text.trim_matches('/').is_empty() {
            return None;
        }
        let fault = |invalid: InvalidValue| {
            let help = format!("set `url` in {FILE} to the site's full address");
            node.place(invalid.diagnostic().with_help(help))
        };
        Some(text.parse().map(|home| (home, *node)).map_err(fault))
    }

    fn doubt_of(&self, home: &SiteUrl) -> Option<Diagnostic> {
        if !is_placeholder(home.host()) {
            return self.half_address(home);
        }
        let message = format!(
            "the site's address is {}, which looks like a placeholder; links and new ids are made from it",
            home.as_str()
        );
        let warning = Diagnostic::warning("placeholder-url", message);
        Some(warning.with_help(format!("correct it, or set `url` in {FILE}")))
    }

    /// GitHub adds a project site's folder to its address, so the configuration often lacks it.
    fn half_address(&self, home: &SiteUrl) -> Option<Diagnostic> {
        let whole = GitHubRepository::complete(home, self.files.root())?;
        // A repository may only hold the source of the owner's own site, and push its pages there.
        if !self.facts.built_by_github && !git::deploys_to_pages(self.files.root()) {
            return None;
        }
        // Ids that have been given out stay right, so a feed that exists is not stopped.
        let severity = if self.files.is_file(LOCK_FILE) {
            Severity::Warning
        } else {
            Severity::Error
        };
        let message = format!(
            "the site's address is {}, but GitHub Pages serves this repository at {whole}",
            home.as_str()
        );
        let help = format!("put `url = \"{whole}\"` in {FILE}, or the address that the site has");
        Some(Diagnostic::new(severity, "half-address", message).with_help(help))
    }

    /// The address that the built site states, with a warning if something contradicts it.
    fn stated_by(&self, built: &BuiltSite, findings: &mut Findings) -> Option<Stated<SiteUrl>> {
        let mut all = built.addresses();
        let published = built.cname().and_then(|text| domain_in(&text));
        let cname = published
            .clone()
            .or_else(|| cname_in_source(self.files, self.facts));
        if let Some(domain) = cname.clone() {
            // The pages know the scheme and the path better, if they are for that domain.
            let agreeing = all
                .iter()
                .position(|stated| is_same_host(&stated.value, &domain));
            let stated = match agreeing {
                Some(place) => all.remove(place),
                None => Stated {
                    value: domain,
                    source: "`CNAME`",
                },
            };
            // A site works with any host in its canonical links, but not with another's `CNAME`.
            let is_first = published.is_some() || agreeing.is_some();
            all.insert(if is_first { 0 } else { all.len() }, stated);
        }
        all.retain(|stated| !is_passing(stated.value.host()));
        if all
            .iter()
            .any(|stated| !is_placeholder(stated.value.host()))
        {
            all.retain(|stated| !is_placeholder(stated.value.host()));
        }
        let chosen = all.first()?.clone();
        let differs = |other: &&Stated<SiteUrl>| {
            !is_same_host(&other.value, &chosen.value)
                || other.value.base_path() != chosen.value.base_path()
        };
        let by_remote = || {
            self.other_address_of_remote(&chosen.value)
                .filter(|_| cname.is_none())
        };
        if let Some(other) = all.iter().find(differs).cloned().or_else(by_remote) {
            findings.push(contradiction(&chosen, &other));
        }
        Some(chosen)
    }

    /// Where GitHub Pages serves this repository, if it does and that is not on the host of `home`.
    fn other_address_of_remote(&self, home: &SiteUrl) -> Option<Stated<SiteUrl>> {
        let repository = GitHubRepository::of(self.files.root())?;
        let value: SiteUrl = repository.pages_address().parse().ok()?;
        let is_on_pages = value.base_path().is_empty()
            || home.host().ends_with(".github.io")
            || git::deploys_to_pages(self.files.root());
        let source = "the git remote";
        (is_on_pages && !is_same_host(&value, home)).then_some(Stated { value, source })
    }
}

fn contradiction(chosen: &Stated<SiteUrl>, other: &Stated<SiteUrl>) -> Diagnostic {
    let message = format!(
        "the site's address was taken to be {}, from {}, but by {} it is {}",
        chosen.value.as_str(),
        chosen.source,
        other.source,
        other.value.as_str()
    );
    let help = format!(
        "set `url` in {FILE} to the right one, since links and new ids are made from it; the \
         other may be left from a starter"
    );
    Diagnostic::warning("unclear-url", message)
        .in_file(FILE)
        .with_help(help)
}

/// The site at the domain that a `CNAME` file among the site's own files names.
pub(crate) fn cname_in_source(files: &SiteFiles, facts: &SiteFacts<'_>) -> Option<SiteUrl> {
    let mut folders = facts.statics.iter().map(String::as_str).chain([""]);
    folders.find_map(|folder| {
        let bytes = files.read(&paths::join(folder, "CNAME")).ok()?;
        domain_in(&String::from_utf8(bytes).ok()?)
    })
}

fn domain_in(cname: &str) -> Option<SiteUrl> {
    let domain = cname
        .trim_start_matches('\u{feff}')
        .split_whitespace()
        .next()?;
    let domain = domain.split_once("://").map_or(domain, |(_, rest)| rest);
    format!("https://{domain}")
        .parse()
        .ok()
        .filter(|_| domain.contains('.'))
}

/// A site's `www.` leads to the same pages as its bare domain.
pub(crate) fn is_same_host(first: &SiteUrl, second: &SiteUrl) -> bool {
    first.host().trim_start_matches("www.") == second.host().trim_start_matches("www.")
}

/// The hosts that generators and starters put into a new site's configuration.
fn is_placeholder(host: &str) -> bool {
    #[rustfmt::skip]
    const HOSTS: [&str; 14] = ["example.com", "example.org", "example.net", "yoursite.com",
        "yourdomain.com", "your-domain.com", "your-site.com", "mysite.com", "localhost",
        "your-docusaurus-test-site.com", "username.github.io", "yourusername.github.io",
        "127.0.0.1", "0.0.0.0"];
    let host = host.to_ascii_lowercase();
    HOSTS.iter().any(|known| {
        host.strip_suffix(known)
            .is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
    })
}
