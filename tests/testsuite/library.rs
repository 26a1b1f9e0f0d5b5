//! The `atom` module, used as another program would.

use atomgen::atom::{Content, Element, Entry, Feed, Generator, Link, Person, TextBody};

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn link(rel: &str, media_type: &str, href: &str) -> Result<Link, atomgen::atom::InvalidValue> {
    let mut link = Link::new(href.parse()?);
    (link.rel, link.media_type) = (Some(rel.parse()?), Some(media_type.parse()?));
    Ok(link)
}

/// The values are those of the first example in RFC 4287 section 1.1.
#[test]
fn it_builds_the_brief_example_of_the_rfc() -> Outcome {
    let updated = "2003-12-13T18:30:02Z".parse()?;
    let mut entry = Entry::new(
        "urn:uuid:1225c695-cfb8-4ebb-aaaa-80da344efa6a".parse()?,
        "Atom-Powered Robots Run Amok",
        updated,
    );
    entry
        .links
        .push(Link::new("http://example.org/2003/12/13/atom03".parse()?));
    entry.summary = Some("Some text.".into());
    let mut feed = Feed::new(
        "urn:uuid:60a76c80-d399-11d9-b93C-0003939e0af6".parse()?,
        "Example Feed",
        updated,
    );
    feed.metadata
        .links
        .push(Link::new("http://example.org/".parse()?));
    feed.metadata.authors.push(Person::new("John Doe"));
    feed.entries.push(entry);

    let expected = r#"<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  <id>urn:uuid:60a76c80-d399-11d9-b93C-0003939e0af6</id>
  <title>Example Feed</title>
  <updated>2003-12-13T18:30:02Z</updated>
  <author>
    <name>John Doe</name>
  </author>
  <link href="http://example.org/"/>
  <entry>
    <id>urn:uuid:1225c695-cfb8-4ebb-aaaa-80da344efa6a</id>
    <title>Atom-Powered Robots Run Amok</title>
    <updated>2003-12-13T18:30:02Z</updated>
    <link href="http://example.org/2003/12/13/atom03"/>
    <summary>Some text.</summary>
  </entry>
</feed>
"#;
    assert_eq!(feed.to_xml()?, expected);
    Ok(())
}

/// The values are those of the second example in RFC 4287 section 1.1.
#[test]
fn it_builds_the_extensive_example_of_the_rfc() -> Outcome {
    let updated = "2005-07-31T12:29:29Z".parse()?;
    let mut entry = Entry::new(
        "tag:example.org,2003:3.2397".parse()?,
        "Atom draft-07 snapshot",
        updated,
    );
    entry.published = Some("2003-12-13T08:29:29-04:00".parse()?);
    entry.links = vec![
        link(
            "alternate",
            "text/html",
            "http://example.org/2005/04/02/atom",
        )?,
        link(
            "enclosure",
            "audio/mpeg",
            "http://example.org/audio/ph34r_my_podcast.mp3",
        )?,
    ];
    entry.links[1].length = Some(1337);
    let mut author = Person::new("Mark Pilgrim");
    (author.uri, author.email) = (
        Some("http://example.org/".parse()?),
        Some("f8dy@example.com".parse()?),
    );
    (entry.authors, entry.contributors) = (
        vec![author],
        vec![Person::new("Sam Ruby"), Person::new("Joe Gregorio")],
    );
    entry.content = Some(Content::Xhtml(
        "<p><i>[Update: The Atom draft is finished.]</i></p>".parse()?,
    ));
    (entry.content_common.lang, entry.content_common.base) = (
        Some("en".parse()?),
        Some("http://diveintomark.org/".parse()?),
    );

    let mut feed = Feed::new("tag:example.org,2003:3".parse()?, "dive into mark", updated);
    let subtitle = "A <em>lot</em> of effort went into making this effortless";
    feed.metadata.subtitle = Some(TextBody::Html(subtitle.into()).into());
    feed.metadata.links = vec![
        link("alternate", "text/html", "http://example.org/")?,
        link(
            "self",
            "application/atom+xml",
            "http://example.org/feed.atom",
        )?,
    ];
    feed.metadata.links[0].hreflang = Some("en".parse()?);
    feed.metadata.rights = Some("Copyright (c) 2003, Mark Pilgrim".into());
    let mut generator = Generator::new("Example Toolkit");
    (generator.uri, generator.version) =
        (Some("http://www.example.com/".parse()?), Some("1.0".into()));
    feed.metadata.generator = Some(generator);
    feed.entries.push(entry);

    let read: atom_syndication::Feed = feed.to_xml()?.parse()?;
    let (entry, content) = (&read.entries[0], read.entries[0].content().unwrap());
    assert_eq!(
        (
            read.subtitle.as_deref(),
            read.links[0].hreflang(),
            read.generator().unwrap().version()
        ),
        (Some(subtitle), Some("en"), Some("1.0"))
    );
    assert_eq!(
        (
            entry.links[1].length(),
            entry.authors[0].email(),
            entry.contributors.len()
        ),
        (Some("1337"), Some("f8dy@example.com"), 2)
    );
    assert_eq!(
        entry.published.unwrap().to_rfc3339(),
        "2003-12-13T08:29:29-04:00"
    );
    assert_eq!(
        (content.content_type(), content.lang(), content.base()),
        (Some("xhtml"), Some("en"), Some("http://diveintomark.org/"))
    );
    Ok(())
}

#[test]
fn it_refuses_to_write_what_is_not_valid() -> Outcome {
    let mut entry = Entry::new("urn:x:1".parse()?, "T", "2024-01-01T00:00:00Z".parse()?);
    entry.content = Some(Content::Binary("text/plain".parse()?, vec![1]));
    let error = entry.to_xml().unwrap_err();
    assert_eq!(
        error
            .diagnostics()
            .iter()
            .map(|found| found.code())
            .collect::<Vec<_>>(),
        ["missing-author", "bad-content"]
    );
    assert!(
        "<a:b/>".parse::<Element>().is_err()
            && "</div><div>".parse::<atomgen::atom::Xhtml>().is_err()
    );
    Ok(())
}

#[test]
fn an_element_means_the_same_inside_a_feed() -> Outcome {
    let element: Element =
        "<x:a xmlns:x='urn:x:1'><!-- c --><b xml:lang='en'><c/></b></x:a>".parse()?;
    assert_eq!(
        element.as_str(),
        "<x:a xmlns:x=\"urn:x:1\"><b xmlns=\"\" xml:lang=\"en\"><c/></b></x:a>"
    );
    Ok(())
}
