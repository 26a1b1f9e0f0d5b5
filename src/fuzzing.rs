//! What the targets in `tests/fuzz` call. It is compiled only for them.
//!
//! The oracle is always that nothing panics, and that what is written is valid or reads back.

use std::sync::LazyLock;

use crate::atom::{self, write};
use crate::commands::open_site::Site;
use crate::diagnostic::{Code, Findings, Severity};
use crate::identity::{Lock, StoredLock};
use crate::publish::EntryMaker;
use crate::site::files::SiteFiles;
use crate::site::settings::Keys;
use crate::syntax::data::{Document, Headers};
use crate::syntax::date::{NamedDate, Timestamp, TypedDate, Zone};
use crate::syntax::source::Source;
use crate::syntax::{paths, protected};

const GENERATORS: [&str; 8] = [
    "none",
    "jekyll",
    "hugo",
    "zola",
    "hexo",
    "pelican",
    "docusaurus",
    "eleventy",
];
const FEEDS: [&str; 4] = [
    "content = 'html'",
    "content = 'xhtml'",
    "content = 'summary'",
    "content = 'xhtml'\nsanitize = false",
];
/// A scratch site for each generator with each kind of feed.
static FILES: LazyLock<Vec<SiteFiles>> = LazyLock::new(scratch_sites);

/// Decoding, splitting and the four syntaxes of front matter.
pub fn front_matter(bytes: &[u8]) {
    let findings = &mut Findings::default();
    // This tries the usual reading first, and then each key alone.
    if let Ok(document) = Document::post_or_its_keys(
        Source::decode("a.md", bytes.to_vec(), findings),
        [Headers::Any, Headers::WithKnownKeys][bytes.len() % 2],
        findings,
    ) {
        assert!(document.source.text.ends_with(document.body()));
        assert!(document.unread().all(|(at, _)| at <= document.body_start));
        document.root().check_keys(&["title"], findings);
    }
}

/// The literals of Python and JavaScript, which are read from any text without an error.
pub fn scripts(bytes: &[u8]) {
    for name in ["a.py", "a.js"] {
        let findings = &mut Findings::default();
        let document = Document::parse(Source::decode(name, bytes.to_vec(), findings), findings);
        let document = document.expect("no script is an error");
        document.root().check_keys(&["title"], findings);
    }
}

/// Typed dates, and dates in paths.
pub fn dates(text: &str) {
    static ZONE: LazyLock<Zone> =
        LazyLock::new(|| Zone::named("Pacific/Apia").unwrap_or(Zone::UTC));
    let in_path = NamedDate::find(text).and_then(|date| date.parse(text).ok());
    assert!(text.ends_with(NamedDate::strip(text)));
    for time in TypedDate::parse(text)
        .into_iter()
        .chain(in_path)
        .filter_map(|typed| ZONE.resolve(typed))
    {
        assert_eq!(time.to_string().parse::<Timestamp>(), Ok(time));
    }
}

/// The lock's text.
pub fn lock(bytes: &[u8]) {
    let read = |bytes: &[u8]| {
        StoredLock::from_bytes(bytes.to_vec(), &mut Findings::default())
            .map(|stored| stored.lock.to_text())
    };
    if let Ok(text) = read(bytes) {
        assert_eq!(read(text.as_bytes()), Ok(text));
    }
}

/// The validator, and the reader of other people's feeds.
pub fn validator(bytes: &[u8]) {
    atom::validate("a.atom", bytes);
    assert!(
        crate::diff(("a.atom", bytes), ("a.atom", bytes))
            .ok()
            .is_none_or(|diff| !diff.floods())
    );
}

/// The forgiving reader of a generator's feeds.
pub fn old_feed(bytes: &[u8]) {
    crate::built::feeds::oracle::check_reading(bytes);
}

/// Template tags, in a body. The first byte chooses the site.
pub fn template_tags(bytes: &[u8]) {
    if let Some((site, body)) = bytes.split_first() {
        post(
            &[
                &[*site][..],
                b"---\ntitle: T\ndate: 2020-01-01\nlist: [a, b]\n---\n",
                body,
            ]
            .concat(),
        );
    }
}

/// The site's own includes and shortcodes, in Liquid, Nunjucks and Tera.
pub fn site_templates(bytes: &[u8]) {
    let Some((&choice, text)) = bytes.split_first() else {
        return;
    };
    let (generator, path, tag) = match choice % 3 {
        0 => ("jekyll", "_includes/x.html", "{% include x.html a='b' %}"),
        1 => ("eleventy", "_includes/x.njk", "{% include 'x.njk' %}"),
        _ => (
            "zola",
            "templates/shortcodes/x.html",
            "{% x(a=[1]) %}b{% end %}",
        ),
    };
    let number = GENERATORS.iter().position(|known| *known == generator);
    let number = number.expect("it has a scratch site") * FEEDS.len();
    put(&FILES[number], path, text);
    template_tags(&[&[number as u8], tag.as_bytes()].concat());
}

/// The search for the parts of a post that the site locks.
pub fn protected_parts(text: &str) {
    let mut done = 0;
    for part in protected::parts(text, |_, _| false) {
        assert!(done <= part.range.start && text[part.range.clone()].contains(part.name));
        done = part.range.end;
    }
}

fn put(files: &SiteFiles, path: &str, bytes: &[u8]) {
    let file = files.on_disk(path);
    let _ = std::fs::create_dir_all(files.on_disk(paths::folder_of(path)));
    // ext4 waits for the disk when a file is truncated and written again.
    let _ = std::fs::remove_file(&file);
    std::fs::write(file, bytes).expect("the scratch folder can be written to");
}

/// The whole way from a post's bytes to XML. The first byte chooses the site.
pub fn post(bytes: &[u8]) {
    static SITES: LazyLock<Vec<Site<'static>>> = LazyLock::new(|| {
        let open = |files: &'static SiteFiles| {
            Site::open(
                files,
                &crate::Options::new(files.root()),
                Keys::Unneeded,
                &mut Findings::default(),
            )
        };
        FILES
            .iter()
            .map(open)
            .collect::<Result<_, _>>()
            .expect("the settings are sound")
    });
    let Some((&choice, text)) = bytes.split_first() else {
        return;
    };
    let site = &SITES[usize::from(choice) % SITES.len()];
    put(site.files, "posts/a.md", text);
    let (lock, mut findings) = (Lock::default(), Findings::default());
    let catalog = site.read_posts(&lock, &mut findings);
    let assignment = site.assign_ids(&catalog, lock, &mut findings);
    let maker = EntryMaker::new(
        &site.settings.feed,
        &site.settings.protection,
        site.reading(),
        site.body_settings(),
        &catalog,
        &assignment,
        &mut findings,
    );
    if !catalog.posts.is_empty()
        && let Some(entry) = maker.make(0, &mut findings)
        && !findings.has_errors()
    {
        let xml = write::entry_document(&entry, None);
        let is_fault = |found: &crate::Diagnostic| {
            found.severity() == Severity::Error
                || (site.settings.site.sanitize && found.is(Code::ActiveContent))
        };
        assert!(
            !atom::validate("a.atom", xml.as_bytes())
                .iter()
                .any(is_fault),
            "{xml}"
        );
    }
}

fn scratch_sites() -> Vec<SiteFiles> {
    let site = |(number, (generator, feed))| {
        let root =
            std::env::temp_dir().join(format!("atomgen-fuzz-{}/{number}", std::process::id()));
        let basics = "url = 'https://x.example/b'\ntitle = 'T'\nauthor = 'A'\nposts = 'posts'\nmath = true\nnamespaces.x = 'urn:x:y'";
        std::fs::create_dir_all(root.join("posts")).ok()?;
        std::fs::write(
            root.join("atomgen.toml"),
            format!("{basics}\ngenerator = '{generator}'\n[feed]\n{feed}"),
        )
        .ok()?;
        SiteFiles::open(&root).ok()
    };
    let kinds = GENERATORS
        .into_iter()
        .flat_map(|generator| FEEDS.map(|feed| (generator, feed)));
    kinds
        .enumerate()
        .map(site)
        .collect::<Option<_>>()
        .expect("the scratch folder can be written to")
}
