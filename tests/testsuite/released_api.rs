//! A program that uses every public item of the released commits 358f231 and f7af693, with the
//! types that it had there.
//!
//! If this file stops compiling, users' programs do too. So it may grow, but no line may change.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::fs::File;
use std::hash::Hash;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use atomgen::atom::{
    self, Category, Common, Content, DeletedEntry, Digest, Element, Email, EntityTag, Entry, Feed,
    ForeignAttribute, Generator, HashAlgorithm, Id, InvalidValue, Iri, IriRef, LanguageTag, Link,
    LinkExtensions, MediaType, Metadata, Person, Relation, Signed, Source, Text, TextBody, Xhtml,
};
use atomgen::hook::{self, HookReport, Installed};
use atomgen::{
    Absence, Adoption, Diagnostic, Diff, DiffEntry, Draft, Error, ErrorKind, InitOptions,
    Initialized, LeftOut, Options, Position, Preview, Report, Severity, Timestamp,
};

use crate::harness::Blog;

/// Each type has these traits, and those that every released type has.
macro_rules! traits {
    ($($name:ty),+ => $($bounds:tt)+) => {
        const _: fn() = || {
            fn check<T>()
            where
                T: Debug + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + $($bounds)+,
            {
            }
            $(check::<$name>();)+
        };
    };
}

traits!(Options, Report, Adoption, Preview, Initialized, Draft, HookReport, Installed => Sized);
traits!(InitOptions => Default);
traits!(Error, InvalidValue => StdError);
traits!(Error => From<Diagnostic>);
traits!(Diagnostic, InvalidValue => Eq + Display);
traits!(Position, LeftOut, DiffEntry, Signed, Digest, ForeignAttribute => Eq);
traits!(Feed, Entry, DeletedEntry, Person, Category, Generator, Link, TextBody => Eq);
traits!(Diff, Common, LinkExtensions, Metadata, Source => Eq + Default);
traits!(Text => Eq + From<TextBody> + From<String> + for<'a> From<&'a str>);
traits!(Content => Eq + From<TextBody>);
traits!(ErrorKind => Copy + Eq);
traits!(Severity, HashAlgorithm => Copy + Ord + Hash);
traits!(Severity, Absence, Timestamp => Copy + Ord + Display);
traits!(Timestamp, Element, Xhtml => Eq + FromStr<Err = InvalidValue>);
traits!(Id, Iri, IriRef, LanguageTag, Email, MediaType, Relation, EntityTag
    => Ord + Hash + Display + FromStr<Err = InvalidValue>);

/// Each field is public, and has exactly this type.
macro_rules! fields {
    ($name:ty { $($field:ident: $kind:ty),+ $(,)? }) => {
        $(const _: fn(&mut $name) -> &mut $kind = |value| &mut value.$field;)+
    };
}

type Names = Vec<String>;
type Findings = Vec<Diagnostic>;
type Ask = fn(&str) -> Option<String>;

fields! { Options {
    root: PathBuf, check: bool, drafts: bool, strict: bool, now: Option<Timestamp>,
    url: Option<String>, output: Option<PathBuf>, sign_key: Option<Vec<u8>>, ci: bool,
    progress: Option<fn(usize, usize)>,
} }
fields! { Report {
    generator: &'static str, feed: String, entries: usize, posts: usize, written: Names,
    removed: Names, unchanged: usize, left_out: Vec<LeftOut>, preview: bool, diagnostics: Findings,
} }
fields! { LeftOut { file: String, reason: Absence } }
fields! { Adoption {
    items: usize, matched: usize, rule: Option<&'static str>, by_rule: usize,
    feed_path: Option<String>, feed_limit: usize, changed: bool, diagnostics: Findings,
} }
fields! { Diff {
    feed_id: Option<(String, String)>, new: Vec<DiffEntry>, updated: Vec<DiffEntry>,
    edited: Vec<DiffEntry>, gone: Vec<DiffEntry>, repeated: Vec<DiffEntry>, unchanged: usize,
} }
fields! { DiffEntry { id: String, title: String, link: Option<String>, old_id: Option<String> } }
fields! { InitOptions {
    url: Option<String>, title: Option<String>, author: Option<String>, ask: Option<Ask>,
} }
fields! { Initialized {
    generator: &'static str, link: String, old_feed: Option<String>, diagnostics: Findings,
} }
fields! { Draft { file: String, to_publish: String } }
fields! { Preview { page: PathBuf, entries: usize, diagnostics: Findings } }
fields! { HookReport { build: Report, outdated: Names } }
fields! { Installed { hooks: Vec<PathBuf>, diagnostics: Findings } }
fields! { Position { line: usize, column: usize, excerpt: String, excerpt_offset: usize } }
fields! { Signed { is_feed: bool, root: Option<String>, entries: Names, other_entries: Names } }
fields! { Common {
    lang: Option<LanguageTag>, base: Option<IriRef>, attributes: Vec<ForeignAttribute>,
} }
fields! { Text { body: TextBody, common: Common } }
fields! { Person {
    name: String, uri: Option<IriRef>, email: Option<Email>, extensions: Vec<Element>,
    common: Common,
} }
fields! { Category { term: String, scheme: Option<Iri>, label: Option<String>, common: Common } }
fields! { Generator { name: String, uri: Option<IriRef>, version: Option<String> } }
fields! { Link {
    href: IriRef, rel: Option<Relation>, media_type: Option<MediaType>,
    hreflang: Option<LanguageTag>, title: Option<String>, length: Option<u64>,
    link_extensions: LinkExtensions, common: Common,
} }
fields! { LinkExtensions {
    digests: Vec<Digest>, etag: Option<EntityTag>, modified: Option<Timestamp>,
} }
fields! { Feed {
    id: Id, title: Text, updated: Timestamp, metadata: Metadata, deleted: Vec<DeletedEntry>,
    entries: Vec<Entry>,
} }
fields! { Metadata {
    subtitle: Option<Text>, authors: Vec<Person>, contributors: Vec<Person>,
    categories: Vec<Category>, links: Vec<Link>, generator: Option<Generator>,
    icon: Option<IriRef>, logo: Option<IriRef>, rights: Option<Text>, extensions: Vec<Element>,
    common: Common,
} }
fields! { Source {
    id: Option<Id>, title: Option<Text>, updated: Option<Timestamp>, metadata: Metadata,
} }
fields! { Entry {
    id: Id, title: Text, updated: Timestamp, published: Option<Timestamp>, authors: Vec<Person>,
    contributors: Vec<Person>, categories: Vec<Category>, links: Vec<Link>, summary: Option<Text>,
    content: Option<Content>, content_common: Common, rights: Option<Text>,
    source: Option<Box<Source>>, extensions: Vec<Element>, common: Common,
} }
fields! { DeletedEntry { id: Id, when: Timestamp } }

/// Each function, method or variant has this signature.
macro_rules! signatures {
    ($($item:path: $signature:ty;)+) => {
        $(const _: $signature = $item;)+
    };
}

type Outcome<T> = Result<T, Error>;
type Named<'a> = (&'a str, &'a [u8]);

signatures! {
    atomgen::build: fn(&Options) -> Outcome<Report>;
    atomgen::adopt: fn(&Options, &[Named<'_>], bool) -> Outcome<Adoption>;
    atomgen::diff: fn(Named<'_>, Named<'_>) -> Outcome<Diff>;
    atomgen::init: fn(&Path, &InitOptions) -> Outcome<Initialized>;
    atomgen::new_post: fn(&Options, &str) -> Outcome<Draft>;
    atomgen::preview: fn(&Options) -> Outcome<Preview>;
    atomgen::read_document: fn(&str, io::Result<File>) -> Outcome<Vec<u8>>;
    atomgen::read_document: fn(&str, io::Result<io::Stdin>) -> Outcome<Vec<u8>>;
    hook::install: fn(&Path, Option<&Path>) -> Outcome<Installed>;
    hook::run: fn(&Options, bool) -> Outcome<HookReport>;
    hook::after_commit: fn(&Path) -> Outcome<()>;
    atom::validate: fn(&str, &[u8]) -> Findings;
    atom::verify: fn(&str, &[u8], &[u8], bool) -> Outcome<Signed>;
    atom::decrypt: fn(&str, &[u8], &[u8]) -> Outcome<String>;

    Options::new: fn(PathBuf) -> Options;
    Options::new: fn(&'static str) -> Options;
    Report::changed: fn(&Report) -> bool;
    Diff::floods: fn(&Diff) -> bool;
    Error::diagnostics: fn(&Error) -> &[Diagnostic];
    Error::kind: fn(&Error) -> ErrorKind;
    Diagnostic::severity: fn(&Diagnostic) -> Severity;
    Diagnostic::code: fn(&Diagnostic) -> &'static str;
    Diagnostic::message: fn(&Diagnostic) -> &str;
    Diagnostic::help: fn(&Diagnostic) -> Option<&str>;
    Diagnostic::section: fn(&Diagnostic) -> Option<&str>;
    Diagnostic::file: fn(&Diagnostic) -> Option<&str>;
    Diagnostic::position: fn(&Diagnostic) -> Option<&Position>;
    Timestamp::from_unix_seconds: fn(i64) -> Option<Timestamp>;
    Timestamp::unix_seconds: fn(Timestamp) -> i64;

    Feed::new: fn(Id, Text, Timestamp) -> Feed;
    Feed::new: fn(Id, &'static str, Timestamp) -> Feed;
    Feed::to_xml: fn(&Feed) -> Outcome<String>;
    Entry::new: fn(Id, Text, Timestamp) -> Entry;
    Entry::new: fn(Id, &'static str, Timestamp) -> Entry;
    Entry::to_xml: fn(&Entry) -> Outcome<String>;
    DeletedEntry::new: fn(Id, Timestamp) -> DeletedEntry;
    Person::new: fn(&'static str) -> Person;
    Category::new: fn(&'static str) -> Category;
    Generator::new: fn(&'static str) -> Generator;
    Link::new: fn(IriRef) -> Link;
    ForeignAttribute::new: fn(Iri, &str, &'static str) -> Result<ForeignAttribute, InvalidValue>;
    Digest::new: fn(HashAlgorithm, &str) -> Result<Digest, InvalidValue>;
    Digest::algorithm: fn(&Digest) -> HashAlgorithm;
    Digest::hex: fn(&Digest) -> &str;
    HashAlgorithm::name: fn(HashAlgorithm) -> &'static str;
    Element::as_str: fn(&Element) -> &str;
    Xhtml::as_str: fn(&Xhtml) -> &str;
    Id::as_str: fn(&Id) -> &str;
    Iri::as_str: fn(&Iri) -> &str;
    IriRef::as_str: fn(&IriRef) -> &str;
    LanguageTag::as_str: fn(&LanguageTag) -> &str;
    Email::as_str: fn(&Email) -> &str;
    MediaType::as_str: fn(&MediaType) -> &str;
    Relation::as_str: fn(&Relation) -> &str;
    EntityTag::as_str: fn(&EntityTag) -> &str;

    TextBody::Plain: fn(String) -> TextBody;
    TextBody::Html: fn(String) -> TextBody;
    TextBody::Xhtml: fn(Xhtml) -> TextBody;
    Content::Text: fn(String) -> Content;
    Content::Html: fn(String) -> Content;
    Content::Xhtml: fn(Xhtml) -> Content;
    Content::Xml: fn(MediaType, Element) -> Content;
    Content::OtherText: fn(MediaType, String) -> Content;
    Content::Binary: fn(MediaType, Vec<u8>) -> Content;
    Content::OutOfLine: fn(IriRef, Option<MediaType>, LinkExtensions) -> Content;
}

/// A program may have cast a variant to a number, or sorted by it.
#[test]
fn variants_keep_their_numbers() {
    use Absence::{Draft, Expired, Future, Unlisted, Unusable};
    use HashAlgorithm::{Md5, Sha1, Sha224, Sha256, Sha384, Sha512};

    let absences = [Draft, Future, Expired, Unlisted, Unusable];
    assert_eq!(absences.map(|variant| variant as u8), [0, 1, 2, 3, 4]);
    let algorithms = [Md5, Sha1, Sha224, Sha256, Sha384, Sha512];
    assert_eq!(algorithms.map(|variant| variant as u8), [0, 1, 2, 3, 4, 5]);
    let severities = [Severity::Note, Severity::Warning, Severity::Error];
    assert_eq!(severities.map(|variant| variant as u8), [0, 1, 2]);
    let kinds = [ErrorKind::Content, ErrorKind::Usage, ErrorKind::Io];
    assert_eq!(kinds.map(|variant| variant as u8), [0, 1, 2]);
}

#[test]
fn plain_functions_still_serve_as_callbacks() -> Outcome<()> {
    use std::sync::atomic::{AtomicUsize, Ordering};
    static ALL: AtomicUsize = AtomicUsize::new(0);

    let blog = Blog::empty();
    let mut answers = InitOptions::default();
    answers.url = Some("https://blog.example/".into());
    answers.ask = Some(|_| Some("Answer".into()));
    atomgen::init(&blog.root, &answers)?;
    assert!(blog.read("atomgen.toml").contains("Answer"));

    blog.post("a", "", "Text.");
    let mut options = Options::new(&blog.root);
    options.progress = Some(|_, all| ALL.store(all, Ordering::Relaxed));
    let report = atomgen::build(&options)?;
    assert!(report.entries > 0);
    assert_eq!(ALL.load(Ordering::Relaxed), report.entries);
    Ok(())
}

/// What commit f7af693 added.
mod second_release {
    use std::time::SystemTime;

    use super::*;

    fields! { Options { built: Option<PathBuf> } }
    fields! { Adoption { permalink: Option<String>, timezone: Option<String>, settings: String } }
    fields! { Diff { moved: Vec<DiffEntry> } }
    fields! { DiffEntry { old_link: Option<String> } }
    fields! { InitOptions { built: Option<PathBuf>, workflow: bool, action: Option<String> } }
    fields! { Initialized { written: Names } }

    traits!(Timestamp => TryFrom<SystemTime, Error = InvalidValue> + Into<SystemTime>);
    #[cfg(feature = "atom_syndication")]
    traits!(Feed => TryFrom<atom_syndication::Feed, Error = InvalidValue> + Into<atom_syndication::Feed>);
    #[cfg(feature = "atom_syndication")]
    traits!(Entry => TryFrom<atom_syndication::Entry, Error = InvalidValue> + Into<atom_syndication::Entry>);

    #[test]
    fn closures_serve_as_callbacks_and_the_new_variant_keeps_its_number() -> Outcome<()> {
        let blog = Blog::empty();
        let (mut answers, url) = (
            InitOptions::default(),
            String::from("https://blog.example/"),
        );
        let _: &mut InitOptions = answers.on_question(move |_: &str| Some(url.clone()));
        atomgen::init(&blog.root, &answers)?;

        blog.post("a", "", "Text.");
        let (sender, reports) = std::sync::mpsc::channel();
        let mut options = Options::new(&blog.root);
        let _: &mut Options =
            options.on_progress(move |done: usize, all: usize| sender.send((done, all)).unwrap());
        atomgen::build(&options)?;
        assert_eq!(reports.try_iter().last(), Some((1, 1)));
        assert_eq!(Absence::NoPage as u8, 5);
        Ok(())
    }
}
