//! A site read into memory, with an id for each post: what `build`, `preview` and `adopt` all start from.

use std::collections::HashMap;

use crate::config::{Overrides, Settings};
use crate::data::Document;
use crate::date::Timestamp;
use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::files::SiteFiles;
use crate::identity::{self, Assigning, Lock};
use crate::iri::SiteUrl;
use crate::options::Options;
use crate::post::{Absence, Catalog, DigestCache, Post, Reading};

pub(crate) struct Site<'a> {
    pub files: &'a SiteFiles,
    pub settings: Settings,
    pub now: Timestamp,
    /// A preview never writes the lock.
    pub is_preview: bool,
    drafts: bool,
    pub digests: DigestCache,
}

/// Runs `work` on threads whose stacks hold the deepest input that the limits allow.
pub(crate) fn with_threads<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    // Beyond this the disk is the limit, and the stacks would count against a memory cap.
    const MOST_THREADS: usize = 8;
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(16 << 20).build();
    pool.map_err(|cause| Diagnostic::io("start threads", "atomgen", &std::io::Error::other(cause)))?.install(work)
}

impl<'a> Site<'a> {
    pub(crate) fn open(
        files: &'a SiteFiles,
        options: &Options,
        without_keys: bool,
        findings: &mut Findings,
    ) -> Result<Self, Error> {
        let url = options.url.as_deref().map(str::parse::<SiteUrl>).transpose();
        let url = url.map_err(|invalid| Diagnostic::usage(format!("--url: {invalid}")).mend(invalid.rule.mend))?;
        let overrides = Overrides {
            url: url.as_ref(),
            output: options.output.as_deref(),
            sign_key: options.sign_key.as_deref(),
            without_keys,
        };
        let settings = Settings::load(files, overrides, findings)?;
        let clock = Timestamp::now();
        let now = options.now.unwrap_or(clock);
        let is_preview = options.drafts || url.is_some() || now.unix_seconds() > clock.unix_seconds();
        Ok(Self { files, settings, now, is_preview, drafts: options.drafts, digests: DigestCache::default() })
    }

    pub(crate) fn reading(&self) -> Reading<'_> {
        Reading {
            files: self.files,
            settings: &self.settings,
            now: self.now,
            drafts: self.drafts,
            digests: &self.digests,
            known_sketch: &|_| None,
        }
    }

    /// Reads the posts and brings `lock` up to date with them.
    pub(crate) fn read_posts(&self, lock: &mut Lock, findings: &mut Findings) -> Catalog {
        let sketches: HashMap<u64, usize> =
            lock.records.iter().enumerate().map(|(index, record)| (record.fingerprint.body, index)).collect();
        let known_sketch = |body| sketches.get(&body).map(|&index| lock.records[index].fingerprint.sketch);
        let catalog = Catalog::read(&Reading { known_sketch: &known_sketch, ..self.reading() }, findings);
        drop(sketches);
        name_absences(&catalog, findings);
        if catalog.posts.is_empty() && catalog.left_out.is_empty() {
            let note = Diagnostic::note("no-posts", "no post was found").in_file(crate::config::FILE);
            findings.push(note.mend("if there are some, set `posts` to their folder"));
        }
        let place = |post: &Post, keys: &[&str], diagnostic: Diagnostic| self.place(post, keys, diagnostic);
        let assigning = Assigning { settings: &self.settings, catalog: &catalog, now: self.now, place: &place };
        let ((), shared) = rayon::join(|| identity::assign(lock, &assigning, findings), || shared_pages(&catalog));
        findings.append(shared);
        catalog
    }

    /// Points `diagnostic` at the first of `keys` that the post's front matter has.
    fn place(&self, post: &Post, keys: &[&str], diagnostic: Diagnostic) -> Diagnostic {
        let document = Document::read(self.files, &post.file, &mut Findings::default()).ok();
        match document.as_ref().and_then(|document| keys.iter().find_map(|key| document.root().at(key))) {
            Some(node) => node.place(diagnostic),
            None => diagnostic.in_file(&post.file),
        }
    }
}

fn name_absences(catalog: &Catalog, findings: &mut Findings) {
    for left_out in &catalog.left_out {
        let (code, message) = match left_out.reason {
            Absence::Draft => ("draft", "left out as a draft"),
            Absence::Future => ("future", "left out until its date has come"),
            Absence::Expired => ("expired", "left out since it has expired"),
            Absence::Unlisted => ("unlisted", "left out as its front matter asks"),
            Absence::Unusable => continue,
        };
        findings.push(Diagnostic::note(code, message).in_file(&left_out.file));
    }
}

fn shared_pages(catalog: &Catalog) -> Findings {
    let mut findings = Findings::default();
    let mut pages = HashMap::with_capacity(catalog.posts.len());
    for post in catalog.posts.iter().rev() {
        if let Some((link, other)) = post.link.as_ref().and_then(|link| Some((link, pages.insert(link, post)?))) {
            let warning =
                Diagnostic::warning("shared-page", format!("this post and {} both link to {link}", other.file));
            findings.push(warning.in_file(&post.file).mend("give one of them another slug, or correct `permalink`"));
        }
    }
    findings
}
