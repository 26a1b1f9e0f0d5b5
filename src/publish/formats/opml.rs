//! The OPML 2.0 list of a site's feeds.

use crate::publish::plan::PlannedFeed;
use crate::site::settings::Settings;
use crate::syntax::xml::Writer;

/// Shows that atomgen wrote the file.
pub(in crate::publish) const MARK: &str = "<!-- Written by atomgen -->";

pub(in crate::publish) fn write(settings: &Settings, feeds: &[&PlannedFeed]) -> String {
    let title = |feed: &PlannedFeed| {
        if settings.protection.encryption.is_some() {
            "Encrypted feed".to_owned()
        } else {
            feed.head.title.plain().into_owned()
        }
    };
    let mut feeds = feeds.to_vec();
    // The order of their names would be a hint at those names.
    if let (Some(_), Some(further)) = (&settings.protection.encryption, feeds.get_mut(1..)) {
        further.sort_by_key(|feed| &feed.path);
    }
    let mut xml = Writer::document();
    xml.element(MARK);
    xml.start("opml")
        .attribute("version", "2.0")
        .children(|xml| {
            xml.start("head").children(|xml| {
                xml.start("title")
                    .text(&feeds.first().map(|main| title(main)).unwrap_or_default())
            });
            xml.start("body").children(|xml| {
                for feed in &feeds {
                    // OPML calls every kind of feed "rss".
                    let outline = xml
                        .start("outline")
                        .attribute("type", "rss")
                        .attribute("text", &title(feed));
                    outline
                        .attribute("xmlUrl", settings.site.url.below(&feed.path).as_str())
                        .attribute("htmlUrl", settings.site.url.as_str())
                        .empty();
                }
            });
        });
    xml.finish()
}
