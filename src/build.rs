//! The pipeline. Entry point: [`build`].

use crate::diagnostic::{Diagnostic, Error, Findings};
use crate::feed::{BodyCache, Publication};
use crate::files::SiteFiles;
use crate::git::Git;
use crate::identity::{LOCK_FILE, Lock, Record, StoredLock};
use crate::options::Options;
use crate::output::{Changes, Output, Turn};
use crate::post::{LeftOut, Post};
use crate::site::{Site, with_threads};

/// What a build did or, with [`Options::check`], would do. Paths are from the site's folder.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// The site generator whose rules were followed, as the `generator` key spells it.
    pub generator: &'static str,
    /// The main feed's file.
    pub feed: String,
    /// How many entries that feed has.
    pub entries: usize,
    /// How many posts are published, each with its Entry Document.
    pub posts: usize,
    /// The files that are new or changed, the lock among them.
    pub written: Vec<String>,
    /// The files that no longer belong.
    pub removed: Vec<String>,
    /// How many files were right already.
    pub unchanged: usize,
    /// The Markdown files that are not in the feed.
    pub left_out: Vec<LeftOut>,
    /// Whether this was a preview, which leaves the lock alone.
    pub preview: bool,
    /// Warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
}

impl Report {
    /// Whether any file was, or would be, written or removed.
    pub fn changed(&self) -> bool {
        !self.written.is_empty() || !self.removed.is_empty()
    }
}

/// Builds a site's feeds and Entry Documents, and updates its lock.
///
/// # Errors
///
/// With every fault that was found in the configuration, the posts and the lock. No file has
/// changed then, unless the disk failed while finished files were being renamed into place.
pub fn build(options: &Options) -> Result<Report, Error> {
    if options.drafts && options.output.is_none() {
        let misuse = Diagnostic::usage("--drafts needs --output, lest a draft be published by accident");
        return Err(misuse.mend("add `--output .atomgen/drafts`, or run `atomgen preview`").into());
    }
    with_threads(|| {
        let (files, mut findings) = (SiteFiles::open(&options.root)?, Findings::default());
        let site = Site::open(&files, options, false, &mut findings)?;
        let turn = findings.require((!options.check).then(|| Turn::take(&files)).transpose())?;
        let stored = StoredLock::read(&files.on_disk(LOCK_FILE), &mut findings);
        let stored = findings.require(stored)?;
        if options.ci {
            warn_of_uncommitted_lock(&files, &stored, &mut findings);
        }
        let built = run(&site, options, turn.as_ref(), stored, &|_| false, findings)?;
        drop(turn);
        Ok(built.into_report())
    })
}

pub(crate) struct Built {
    pub report: Report,
    /// By their paths in the output folder.
    pub changes: Changes,
    /// The lock without the records that were set aside, if there are any.
    pub partial_lock: Option<String>,
    spent: (Vec<Post>, Lock),
}

impl Built {
    pub(crate) fn into_report(self) -> Report {
        // Freeing a large site takes a twentieth of its build, which nobody needs to wait for.
        rayon::spawn(move || drop((self.spent, self.changes)));
        self.report
    }
}

/// Without a `turn` nothing is written. A record that has no post and is `set_aside` stays in the
/// lock, but the feed does not announce it as deleted.
pub(crate) fn run(
    site: &Site<'_>,
    options: &Options,
    turn: Option<&Turn>,
    mut stored: StoredLock,
    set_aside: &dyn Fn(&Record) -> bool,
    mut findings: Findings,
) -> Result<Built, Error> {
    let settings = &site.settings;
    let mut lock: Lock = std::mem::take(&mut stored.lock);
    let (catalog, (output, bodies)) = rayon::join(
        || site.read_posts(&mut lock, &mut findings),
        || (Output::open(&settings.output, turn), BodyCache::open(site.files, settings)),
    );
    let mut output = findings.require(output)?;
    let aside: Vec<Record> = lock.records.extract_if(catalog.posts.len().., |record| set_aside(record)).collect();

    // Posts are rendered even after an error, so that one run reports everything.
    if findings.has_errors() {
        output.only_compare();
    }
    let publication = Publication {
        reading: site.reading(),
        catalog: &catalog,
        output: &output,
        bodies: &bodies,
        progress: options.progress,
    };
    let entries = publication.write(&mut lock, &mut findings);
    if options.strict {
        findings.make_warnings_errors();
    }
    findings.stop_on_errors()?;

    let partial_lock = (!aside.is_empty()).then(|| lock.to_text());
    lock.records.extend(aside);
    let (new_lock, changes) = rayon::join(
        || (!site.is_preview).then(|| lock.to_text()).filter(|text| !stored.holds(text)),
        || output.changes(),
    );
    let commit = |turn: &Turn| {
        // The lock goes first, so that no id is ever published that it does not hold.
        let write_lock = || {
            new_lock
                .iter()
                .try_for_each(|text| turn.replace_durably(&site.files.on_disk(LOCK_FILE), LOCK_FILE, text.as_bytes()))
        };
        output.commit(&changes, write_lock)
    };
    let named = |paths: &[String]| paths.iter().map(|path| settings.output.display(path)).collect::<Vec<_>>();
    let (committed, mut written) = rayon::join(|| turn.map(commit).transpose(), || named(&changes.written));
    if findings.require(committed)?.is_some() {
        site.digests.save(site.files);
        bodies.save(site.files);
    }
    written.extend(new_lock.as_ref().map(|_| LOCK_FILE.to_owned()));

    let report = Report {
        generator: settings.generator.key(),
        feed: settings.output.display(&settings.feed.path),
        entries,
        posts: catalog.posts.len(),
        written,
        removed: named(&changes.removed),
        unchanged: changes.unchanged.len() + usize::from(new_lock.is_none() && !site.is_preview),
        left_out: catalog.left_out,
        preview: site.is_preview,
        diagnostics: findings.into_vec(),
    };
    Ok(Built { report, changes, partial_lock, spent: (catalog.posts, lock) })
}

fn warn_of_uncommitted_lock(files: &SiteFiles, stored: &StoredLock, findings: &mut Findings) {
    // Outside a repository, a lock that is there is all that can be known.
    if !stored.exists()
        || Git(files.root()).line(&["ls-files", "--", LOCK_FILE]).is_ok_and(|tracked| tracked.is_empty())
    {
        let warning = Diagnostic::warning(
            "lock-not-committed",
            "the lock is not committed, so a renamed post or a new domain would get new ids",
        );
        findings
            .push(warning.in_file(LOCK_FILE).mend("run `atomgen build` on your own machine, and commit atomgen.lock"));
    }
}
